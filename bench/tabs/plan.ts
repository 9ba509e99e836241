import type { PlanFile } from '#shared/analyses/plan-file.ts';
import { table, verdict } from '../markdown.ts';
import { loadProblem } from '../problems.ts';
import type { Section } from '../section.ts';
import { csvOf, TabRoom } from './room.ts';
import { delayingBy } from './runs.ts';
import { STOPWATCH, timeRun } from './stopwatch.ts';

const DELAY_MS = 50;
const TERMS = [
  'age',
  'sex',
  'factor(cp)',
  'exang',
  'oldpeak',
  'thalach',
  'trestbps',
  'chol',
  'fbs',
  'factor(restecg)',
];
const COLUMNS = TERMS.map((term) => term.replace(/factor\((.*)\)/, '$1'));
const formulaOf = (terms: number): string => `ill ~ ${TERMS.slice(0, terms).join(' + ')}`;

const COHORT = {
  derive: { ill: 'num > 0' },
  include: [COLUMNS.map((name) => `!is.na(${name})`).join(' & ')],
};
const ANALYSES: PlanFile['analyses'] = [
  { name: 'Table 1', kind: 'describe', by: 'ill', columns: COLUMNS },
  ...TERMS.map((_, at) => ({ name: `model ${at + 1}`, formula: formulaOf(at + 1) })),
  { name: 'lasso', formula: formulaOf(TERMS.length), l1: 0.01 },
];

export const section: Section = {
  title: 'A plan of analyses, against the slowest of them alone',
  async run({ data, print }) {
    const { shards } = await loadProblem(data, 'Hospitals');
    const measure = async (room: TabRoom): Promise<{ alone: number[]; together: number }> => {
      await room.load(shards.map(csvOf));
      let runs = 0;
      const secondsFor = async (analyses: PlanFile['analyses']): Promise<number> => {
        const title = `Run ${++runs} of the benchmark`;
        await room.agreeOnFile('Open a plan', JSON.stringify({ title, ...COHORT, analyses }), title);
        return (await timeRun(room)).model;
      };
      // The first run makes the links and warms the code up, so it is not counted.
      await secondsFor([ANALYSES[1]]);
      const alone: number[] = [];
      for (const analysis of ANALYSES) alone.push(await secondsFor([analysis]));
      return { alone, together: await secondsFor(ANALYSES) };
    };
    const { alone, together } = await TabRoom.with(
      shards.length,
      measure,
      `{${STOPWATCH}} {${delayingBy(DELAY_MS)}}`,
    );
    const slowest = Math.max(...alone);
    print(
      table(
        [`Hospitals, ${shards.length} tabs, ${DELAY_MS} ms`, 'Seconds', 'Against the slowest'],
        [
          [`The slowest alone, ${ANALYSES[alone.indexOf(slowest)].name}`, slowest],
          ['Each alone, summed', alone.reduce((sum, seconds) => sum + seconds)],
          [`All ${ANALYSES.length} as one plan`, together],
        ].map(([name, seconds]) => [name, seconds, Number(seconds) / slowest]),
      ),
    );
    print(verdict('a plan in at most twice the time of its slowest analysis', together <= 2 * slowest));
  },
};
