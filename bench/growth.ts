import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { RunOptions } from '#shared/testing/runs.ts';
import { table, verdict } from './markdown.ts';
import type { Section } from './section.ts';

const SIZES = [100_000, 1_000_000];
export const MODELS: Record<string, RunOptions> = {
  Cox: { target: 'time', event: 'event' },
  'Cox with entry, strata and clusters': {
    target: 'time',
    event: 'event',
    entry: 'entry',
    strata: ['stratum'],
    cluster: 'person',
  },
  multinomial: { target: 'class', loss: 'multinomial' },
  ordinal: { target: 'class', loss: 'ordinal' },
  'negative binomial': { target: 'count', loss: 'negative-binomial' },
  Gamma: { target: 'amount', loss: 'gamma' },
  Tweedie: { target: 'count', loss: 'tweedie' },
  'clustered logistic': { target: 'event', cluster: 'person' },
  'random intercept, linear': { target: 'amount', randomIntercept: true },
  'random intercept, logistic': { target: 'event', randomIntercept: true },
  'three imputations': { target: 'amount', missing: 'impute', imputations: 3 },
};
/** Leaves room for a sort, and for rows that no longer fit in the cache. */
const SLACK = 1.5;

export interface Growth {
  seconds: number;
  bytes: number;
  steps: number;
}

/** In a process of its own, since the peak of memory never falls. */
function measure(model: string, rows: number): Growth {
  const program = fileURLToPath(new URL('growth-fit.ts', import.meta.url));
  const args = [...process.execArgv, program, model, String(rows)];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })) as Growth;
}

export const section: Section = {
  title: 'Each model, by rows',
  async run({ print }) {
    const lines = Object.keys(MODELS).map((name) => {
      const [small, large] = SIZES.map((rows) => measure(name, rows));
      const ratios = (['seconds', 'bytes'] as const).map(
        (cost) => large[cost] / small[cost] / (SIZES[1] / SIZES[0]),
      );
      return { ratios, cells: [name, large.steps, large.seconds, large.bytes / 1e6, ...ratios] };
    });
    print(
      table(
        ['A million rows', 'Steps', 'CPU, s', 'Peak growth, MB', 'Time a row, ratio', 'Memory a row, ratio'],
        lines.map(({ cells }) => cells),
      ),
    );
    const isMet = lines.every(({ ratios }) => ratios.every((ratio) => ratio <= SLACK));
    print(verdict(`a row costs at most ${SLACK} times what it does among the fewest`, isMet));
  },
};
