import { fitTables } from '#cli/fit-tables.ts';
import { splitTable, type Table } from '#shared/data/table.ts';
import { responsesOf } from '#shared/design/encoding.ts';
import { pickRows } from '#shared/lab/deal.ts';
import type { Model } from '#shared/model/model.ts';
import { predict } from '#shared/model/predict.ts';
import { seededRandom, shuffled } from '#shared/random.ts';
import { bindShard } from '#shared/study/bind.ts';
import { parseStudy } from '#shared/study/study.ts';
import { table, verdict } from './markdown.ts';
import { loadProblem, type ProblemName } from './problems.ts';
import type { Section } from './section.ts';

const EPSILONS = [0.5, 1, 3, 8];
const SITES = 4;
const RUNS = 5;
const TESTED = 0.2;

/** In percent, of the rows that the study can use. A row with no prediction counts as wrong. */
function accuracyOn(test: Table, model: Model): number {
  const binding = bindShard(test, model.study);
  const truth = responsesOf(binding, model);
  const { values } = predict(model, test);
  const right = binding.usable.filter((row, i) => Math.abs(values[row] - truth[i]) < 0.5);
  return (100 * right.length) / truth.length;
}

/** The exact fit's accuracy, then each run's at each ε. */
async function measure(data: string | undefined, name: ProblemName): Promise<[number, number[][]]> {
  const {
    tables: [all],
    study,
  } = await loadProblem(data, name);
  const order = shuffled(all.lines.keys(), seededRandom(1));
  const test = pickRows(all, order.splice(0, TESTED * all.rows));
  const shards = splitTable(pickRows(all, order), SITES);
  const [{ model: exact }] = await fitTables(shards, study);
  const accuracies: number[][] = [];
  for (const epsilon of EPSILONS) {
    const noisy = parseStudy({ ...study, positive: exact.classes?.positive, privacy: { epsilon } });
    const runs: number[] = [];
    while (runs.length < RUNS) runs.push(accuracyOn(test, (await fitTables(shards, noisy))[0].model));
    accuracies.push(runs);
  }
  return [accuracyOn(test, exact), accuracies];
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;

export const section: Section = {
  title: 'Accuracy under differential privacy',
  async run({ data, print }) {
    const results = { Adult: await measure(data, 'Adult'), MNIST: await measure(data, 'MNIST') };
    print(
      table(
        [
          `Test accuracy, %: mean (least) of ${RUNS}`,
          'Exact',
          ...EPSILONS.map((epsilon) => `ε = ${epsilon}`),
        ],
        Object.entries(results).map(([name, [exact, noisy]]) => [
          name,
          exact.toFixed(1),
          ...noisy.map((runs) => `${mean(runs).toFixed(1)} (${Math.min(...runs).toFixed(1)})`),
        ]),
      ),
    );
    const [exact, noisy] = results.Adult;
    print(verdict('within 2 points on Adult at ε = 1', exact - mean(noisy[EPSILONS.indexOf(1)]) <= 2));
  },
};
