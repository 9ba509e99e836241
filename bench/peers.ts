// The other programs that the benchmark compares with, each run on one thread.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

// Debian's packages belong to its own Python, which need not be the first on the path.
const PYTHONS = ['/usr/bin/python3', 'python3'];
const NUMPY = {
  programs: PYTHONS,
  probe: ['-c', 'import numpy, threadpoolctl'],
  packages: 'python3-numpy python3-threadpoolctl libopenblas0',
};

const PEERS = {
  // In a process of its own: once any buffer has been detached, as by tsx, V8 slows every typed array.
  plain: { programs: [process.execPath], probe: ['--version'], script: 'gradient.mjs', packages: 'nodejs' },
  OpenBLAS: { ...NUMPY, script: 'gradient.py' },
  'OpenBLAS softmax': { ...NUMPY, script: 'softmax.py' },
  saga: {
    programs: PYTHONS,
    probe: ['-c', 'import sklearn'],
    script: 'saga.py',
    packages: 'python3-sklearn',
  },
  glmnet: {
    programs: ['Rscript'],
    probe: ['-e', 'library(glmnet)'],
    script: 'glmnet.R',
    packages: 'r-cran-glmnet',
  },
};

type PeerName = keyof typeof PEERS;

export const absent = (name: PeerName): string =>
  `${name} is skipped: install Debian's \`${PEERS[name].packages}\` to compare with it.`;

/**
 * Runs a script of peers/ and returns the JSON that it prints, or nothing if the peer is not installed.
 * Its arguments are a file of the arrays, end to end, and then the numbers.
 */
export function askPeer<Answer>(
  name: PeerName,
  arrays: Float64Array[],
  numbers: number[],
): Answer | undefined {
  const { programs, probe, script } = PEERS[name];
  const program = programs.find((candidate) => spawnSync(candidate, probe).status === 0);
  if (!program) return undefined;
  const folder = mkdtempSync(join(tmpdir(), 'p2d2-bench-'));
  try {
    const input = join(folder, 'input');
    for (const array of arrays) writeFileSync(input, array, { flag: 'a' });
    const path = fileURLToPath(new URL(`peers/${script}`, import.meta.url));
    const { status, stdout, stderr } = spawnSync(program, [path, input, ...numbers.map(String)], {
      encoding: 'utf8',
      env: { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' },
    });
    if (status !== 0) throw new Error(`${script} failed: ${stderr}`);
    return JSON.parse(stdout) as Answer;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
