import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const TOLERANCE = 1e-5;

/** Runs R code on the data frame `pooled` of these columns. Each line that it prints is JSON. */
export function runR<Line>(columns: Record<string, unknown[]>, code: readonly string[]): Line[] {
  const folder = mkdtempSync(join(tmpdir(), 'p2d2-r-'));
  writeFileSync(join(folder, 'rows.json'), JSON.stringify(columns));
  const reading = 'pooled <- data.frame(jsonlite::fromJSON("rows.json"), check.names = FALSE)';
  writeFileSync(join(folder, 'calls.R'), [reading, ...code].join('\n'));
  const env = { ...process.env, LC_ALL: 'C.UTF-8' };
  const output = execFileSync('Rscript', ['calls.R'], { cwd: folder, encoding: 'utf8', env });
  rmSync(folder, { recursive: true });
  return output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line) as Line);
}

/** Prints how far each study's pairs of our number and R's are apart, and fails the process if any are too far. */
export function reportGaps(studies: readonly { label: string; pairs: number[][] }[]): void {
  const gaps = studies.map(({ label, pairs }) => {
    const gap = Math.max(
      ...pairs.map(([ours, theirs]) => Math.abs(ours - theirs) / Math.max(1, Math.abs(ours))),
    );
    console.log(gap.toExponential(0), label);
    return gap;
  });
  console.log(`The largest gap in ${gaps.length} studies: ${Math.max(...gaps).toExponential(1)}`);
  process.exitCode = gaps.every((gap) => gap <= TOLERANCE) ? 0 : 1;
}
