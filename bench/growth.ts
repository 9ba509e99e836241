import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { table, verdict } from './markdown.ts';
import type { Section } from './section.ts';

const SIZES = [100_000, 1_000_000];
const LOSSES = ['cox', 'multinomial'];
/** Leaves room for a sort, and for rows that no longer fit in the cache. */
const SLACK = 1.5;

export interface Growth {
  seconds: number;
  bytes: number;
  steps: number;
}

/** In a process of its own, since the peak of memory never falls. */
function measure(loss: string, rows: number): Growth {
  const program = fileURLToPath(new URL('growth-fit.ts', import.meta.url));
  const args = [...process.execArgv, program, loss, String(rows)];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })) as Growth;
}

export const section: Section = {
  title: 'Cox and multinomial, by rows',
  async run({ print }) {
    const lines = LOSSES.flatMap((loss) =>
      SIZES.map((rows) => measure(loss, rows)).map(({ seconds, bytes, steps }, at, [first]) => {
        const more = SIZES[at] / SIZES[0];
        const ratios = [seconds / first.seconds / more, bytes / first.bytes / more];
        return { ratios, cells: [loss, SIZES[at], steps, seconds, bytes / 1e6, ...ratios] };
      }),
    );
    print(
      table(
        ['Loss', 'Rows', 'Steps', 'CPU, s', 'Peak growth, MB', 'Time a row, ratio', 'Memory a row, ratio'],
        lines.map(({ cells }) => cells),
      ),
    );
    const isMet = lines.every(({ ratios }) => ratios.every((ratio) => ratio <= SLACK));
    print(verdict(`a row costs at most ${SLACK} times what it does among the fewest`, isMet));
  },
};
