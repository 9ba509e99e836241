import { fitTables } from '#cli/fit-tables.ts';
import { splitTable, type Table } from '#shared/data/table.ts';
import { responsesOf } from '#shared/design/encoding.ts';
import { InputError } from '#shared/errors.ts';
import { pickRows } from '#shared/lab/deal.ts';
import type { Model } from '#shared/model/model.ts';
import { noiseOf } from '#shared/analyses/regression/wording/noise.ts';
import { predict } from '#shared/model/predict.ts';
import { termsOf } from '#shared/model/terms.ts';
import { seededRandom, shuffled } from '#shared/random.ts';
import { bindShard } from '#shared/study/bind.ts';
import { draftStudy, type StudyOptions } from '#shared/study/draft.ts';
import { parseStudy } from '#shared/study/study.ts';
import { readData } from './data.ts';
import { table, verdict } from './markdown.ts';
import { PROBLEMS } from './problems.ts';
import type { Section } from './section.ts';

const EPSILONS = [1, 8, 100];
const ADULT_TARGETS = [0.3, 0.17, 0.07];
const SITES = 4;

interface Case {
  files: string[];
  header?: false;
  options: StudyOptions;
  runs: number;
  /** The share of a single file that is kept for testing. */
  tested?: number;
  /** Also measured with the noise shared against one colluder. */
  isShared?: boolean;
}

const ADULT_40 = { ...PROBLEMS.Adult, options: { target: '15', ignore: ['3', '4', '14'], l2: 0.0001 } };
const CASES: Record<string, Case> = {
  'Adult, 40 terms': { ...ADULT_40, runs: 10, isShared: true },
  'Adult, 96 terms': { ...PROBLEMS.Adult, runs: 3, tested: 0.2 },
  Hospitals: { ...PROBLEMS.Hospitals, runs: 20, isShared: true },
  Spam: { ...PROBLEMS.Spam, runs: 3, tested: 0.2 },
  'Diabetes, squared': { files: ['classic/diabetes.data'], options: { target: 'Y', l2: 0.01 }, runs: 20 },
  'Bikes, Poisson': {
    files: ['classic/bike_day.csv'],
    options: {
      target: 'cnt',
      loss: 'poisson',
      features: ['yr', 'season', 'workingday', 'temp', 'hum', 'windspeed'],
      categorical: ['season'],
    },
    runs: 20,
  },
  MNIST: { ...PROBLEMS.MNIST, runs: 1, tested: 0.2 },
};

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;

/** In percent, of the rows that the study can use. A row with no prediction counts as wrong. */
function accuracyOn(tests: Table[], model: Model): number {
  const right = tests.flatMap((test) => {
    const binding = bindShard(test, model.study);
    const truth = responsesOf(binding, model);
    const { values } = predict(model, test);
    return Array.from(binding.usable, (row, i) => Number(Math.abs(values[row] - truth[i]) < 0.5));
  });
  return 100 * mean(right);
}

/** Of the standardised coefficients. A term that the private model lacks counts as 0. */
function errorOf(model: Model, exact: Model): number {
  const terms = termsOf(exact);
  const gaps = terms.map(
    ({ name, coefficient }, j) => ((model.coefficients[name] ?? 0) - coefficient) * exact.spreads[j],
  );
  return Math.hypot(...gaps) / Math.hypot(...terms.map(({ effect }) => effect));
}

/** For each fitted term, 1 if its noise range holds the exact coefficient. */
function coverageOf(model: Model, exact: Model): number[] {
  return termsOf(model).flatMap((term) => {
    const [noise, truth] = [noiseOf(model, term), exact.coefficients[term.name]];
    return noise ? Number(noise.lower <= truth && truth <= noise.upper) : [];
  });
}

/** The noise takes no seed, so the platform's generator is replaced for a while. */
async function seeded<T>(work: () => Promise<T>): Promise<T> {
  const [{ getRandomValues }, random] = [crypto, seededRandom(1)];
  const fill = (bytes: Uint8Array): Uint8Array => (bytes.set(bytes.map(() => 256 * random())), bytes);
  Object.assign(crypto, { getRandomValues: fill });
  return work().finally(() => Object.assign(crypto, { getRandomValues }));
}

interface Row {
  cells: string[];
  errors: number[];
}

async function measure(data: string | undefined, name: string, each: Case): Promise<Row[]> {
  const tables = await Promise.all(each.files.map((file) => readData(data, file, { header: each.header })));
  const { study } = draftStudy(each.options, tables);
  const order = shuffled(tables[0].lines.keys(), seededRandom(1));
  const tests = each.tested ? [pickRows(tables[0], order.splice(0, each.tested * order.length))] : tables;
  const shards = tables.length > 1 ? tables : splitTable(pickRows(tables[0], order), SITES);
  const [{ model: exact }] = await fitTables(shards, study);
  const accuracy = (models: Model[]): string[] =>
    exact.classes ? [mean(models.map((model) => accuracyOn(tests, model))).toFixed(1)] : [];

  const rows: Row[] = [];
  for (const colluders of each.isShared ? [undefined, 1] : [undefined]) {
    const row: Row = {
      cells: [colluders ? `${name}, shared` : name, `${each.runs}`, accuracy([exact])[0] ?? '–'],
      errors: [],
    };
    for (const epsilon of EPSILONS) {
      const noisy = parseStudy({
        ...study,
        positive: exact.classes?.positive,
        privacy: { epsilon, colluders },
      });
      const models: Model[] = [];
      try {
        while (models.length < each.runs) models.push((await fitTables(shards, noisy))[0].model);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        row.cells.push('refused');
        continue;
      }
      const error = mean(models.map((model) => errorOf(model, exact)));
      const coverage = 100 * mean(models.flatMap((model) => coverageOf(model, exact)));
      const swamped = models.filter(({ privacy }) => privacy?.swamped).length;
      const figures = [error.toFixed(2), coverage.toFixed(0), ...accuracy(models)];
      row.cells.push(figures.join(' / ') + (swamped > 0 ? ` (${swamped})` : ''));
      row.errors.push(error);
    }
    rows.push(row);
  }
  return rows;
}

export const section: Section = {
  title: 'Accuracy under differential privacy',
  async run({ data, print }) {
    const rows: Row[] = [];
    await seeded(async () => {
      for (const [name, each] of Object.entries(CASES)) rows.push(...(await measure(data, name, each)));
    });
    const head = ['Error / coverage, % / accuracy, % (runs called swamped)', 'Runs', 'Exact accuracy'];
    print(
      table(
        [...head, ...EPSILONS.map((epsilon) => `ε = ${epsilon}`)],
        rows.map(({ cells }) => cells),
      ),
    );
    const isMet = rows[0].errors.every((error, at) => error <= ADULT_TARGETS[at]);
    print(verdict(`errors of at most ${ADULT_TARGETS.join(', ')} on Adult with 40 terms`, isMet));
  },
};
