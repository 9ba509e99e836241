// Sparse rows: how the cost grows, the gradient against SciPy, the fit against glmnet, and the largest table in a tab.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readTable } from '../cli/api.ts';
import { encodeRows, encodingOf } from '#shared/design/encoding.ts';
import { loss } from '#shared/families/logistic.ts';
import { bindShard } from '#shared/study/bind.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { table, verdict } from './markdown.ts';
import type { Section } from './section.ts';
import { megabytesOf } from './served.ts';
import { writeSparseFile, type Shape } from './sparse-file.ts';
import type { SparseFit } from './sparse-fit.ts';
import { TabRoom } from './tabs/room.ts';
import { cpuTime, fastest, timed } from './timing.ts';

const SHAPES: Shape[] = [
  { rows: 2_000, columns: 2_000, filled: 20 },
  { rows: 20_000, columns: 20_000, filled: 20 },
  { rows: 100_000, columns: 50_000, filled: 50 },
];
const L1 = 0.005;

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const jsonFrom = <T>(program: string, ...args: (string | number)[]): T =>
  JSON.parse(
    execFileSync(program, args.map(String), {
      encoding: 'utf8',
      env: { ...process.env, OPENBLAS_NUM_THREADS: '1' },
      maxBuffer: 2 ** 26,
    }),
  ) as T;

/** In a process of its own, since the peak of memory never falls. */
const fitOf = (file: string, l1: number, method: string): SparseFit =>
  jsonFrom(process.execPath, ...process.execArgv, beside('sparse-fit.ts'), file, l1, method);

async function gradientSeconds(file: string): Promise<number> {
  const { table: shard } = await readTable(file);
  const { study } = draftStudy({ target: 'label' }, [shard]);
  const binding = bindShard(shard, study);
  const rows = encodeRows(study, binding, encodingOf(study, [['-1', '1']]), binding.usable);
  const [w, out] = [new Float64Array(rows.width).fill(0.01), new Float64Array(rows.width)];
  return fastest(() => rows.gradient(loss, w, out), cpuTime);
}

/** The host holds the rows, and a second tab a few more. */
async function inTab(room: TabRoom, files: string[]): Promise<number[]> {
  const [host, guest] = room.pages;
  const read = await timed(() => room.load(files));
  await host.getByLabel('L1 penalty').fill(String(L1));
  await host.getByLabel('Minimum count').fill('0');
  await host.getByLabel('Method').selectOption({ index: 1 });
  await guest.getByText(`l1 = ${L1}`).waitFor();
  await guest.getByText('Newton').first().waitFor();
  await guest.getByText('No minimum count: the rows').waitFor();
  await guest.getByRole('button', { name: 'Ready' }).click();
  const fit = await timed(() => room.press('Start').then(() => room.finish()));
  const { processInfo } = await (await room.browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo');
  const tabs = processInfo.filter(({ type }) => type === 'renderer');
  return [read.seconds, fit.seconds, Math.max(...tabs.map(({ id }) => megabytesOf(id, 'VmHWM')))];
}

export const section: Section = {
  title: 'Sparse rows',
  async run({ print, only = '' }) {
    const folder = mkdtempSync(join(tmpdir(), 'p2d2-bench-'));
    const [small, middle, large] = SHAPES.map((shape, at) =>
      writeSparseFile(join(folder, `${at}.svm`), shape),
    );
    const parts: Record<string, () => Promise<void>> = {
      async growth() {
        const [one, ten] = [small, middle].map((file) => fitOf(file, 2 * L1, 'p2d2'));
        const [time, memory] = [ten.wholeSeconds / one.wholeSeconds, ten.megabytes / one.megabytes];
        print(
          table(
            ['Rows and columns', 'CPU, s', 'Peak, MB'],
            [
              ['2,000', one.wholeSeconds, one.megabytes],
              ['20,000', ten.wholeSeconds, ten.megabytes],
              ['Ratio', time, memory],
            ],
          ),
        );
        print(
          verdict(
            'ten times the table in under 10 times the time and 3 times the memory',
            time < 10 && memory < 3,
          ),
        );
      },
      async gradient() {
        const [ours, theirs] = [
          await gradientSeconds(large),
          jsonFrom<number>('python3', beside('peers/sparse.py'), large),
        ];
        print(
          table(
            ['Gradient', 'Ours, ms', 'SciPy, ms', 'Ratio'],
            [['100,000 × 50,000', 1e3 * ours, 1e3 * theirs, ours / theirs]],
          ),
        );
        print(verdict('within 1.5 times of SciPy', ours <= 1.5 * theirs));
      },
      async glmnet() {
        const [ours, theirs] = [
          fitOf(large, L1, 'newton'),
          jsonFrom<{ seconds: number; coefficients: number[] }>(
            'Rscript',
            beside('peers/sparse.R'),
            large,
            L1,
          ),
        ];
        const gap = ours.coefficients.reduce(
          (most, value, j) => Math.max(most, Math.abs(value - theirs.coefficients[j])),
          0,
        );
        print(
          table(
            ['Lasso', '`newton`, s', 'glmnet, s', 'Ratio', 'Largest gap'],
            [['100,000 × 50,000', ours.seconds, theirs.seconds, ours.seconds / theirs.seconds, gap]],
          ),
        );
        print(verdict('within twice the time of glmnet', ours.seconds <= 2 * theirs.seconds));
      },
      async tab() {
        const few = writeSparseFile(join(folder, 'few.svm'), { ...SHAPES[2], rows: 1_000 }, 2);
        const figures = await TabRoom.with(2, (room) => inTab(room, [large, few]));
        print(table(['In a tab', 'Read, s', 'Fit, s', 'Peak, MB'], [['100,000 × 50,000', ...figures]]));
        print(verdict('under 1 GB in a tab', figures[2] < 1_000));
      },
    };
    try {
      for (const [name, part] of Object.entries(parts)) if (name.includes(only)) await part();
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
};
