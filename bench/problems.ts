import { splitTable, type Table } from '#shared/data/table.ts';
import { draftStudy, type StudyOptions } from '#shared/study/draft.ts';
import type { Study } from '#shared/study/study.ts';
import { readData } from './data.ts';

interface Problem {
  files: string[];
  /** How many sites a single file is cut into. */
  agents?: number;
  header?: false;
  options: StudyOptions;
}

const AS_IN_THE_PAPER = { target: 'y', normalizeRows: true, standardize: false, intercept: false };

export const PROBLEMS = {
  Hospitals: {
    files: ['cleveland', 'hungarian', 'switzerland', 'va'].map(
      (site) => `sites/heart/processed.${site}.data`,
    ),
    options: {
      target: 'num',
      positive: ['1', '2', '3', '4'],
      ignore: ['slope', 'ca', 'thal'],
      categorical: ['cp', 'restecg'],
      l1: 0.01,
    },
  },
  WDBC: {
    files: ['classic/wdbc.data'],
    agents: 8,
    header: false,
    options: { target: '2', ignore: ['1'], l1: 0.002, l2: 0.0001 },
  },
  Spam: { files: ['classic/spam.csv'], agents: 4, options: { target: 'spam', ignore: ['test'], l1: 0.005 } },
  Adult: {
    files: ['classic/adult.data'],
    agents: 20,
    header: false,
    options: { target: '15', l1: 0.002, l2: 0.0001 },
  },
  Covtype: {
    files: ['paper/covtype.csv.gz'],
    agents: 20,
    options: { ...AS_IN_THE_PAPER, l1: 0.002, l2: 0.0001 },
  },
  MNIST: {
    files: ['paper/mnist-2-4.csv.gz'],
    agents: 20,
    options: { ...AS_IN_THE_PAPER, l1: 0.002, l2: 0.0001 },
  },
  'CIFAR-10': {
    files: ['paper/cifar-cat-dog.csv.gz'],
    agents: 20,
    options: { ...AS_IN_THE_PAPER, l1: 0.0005, l2: 0.01 },
  },
} satisfies Record<string, Problem>;

export type ProblemName = keyof typeof PROBLEMS;

export async function loadProblem(
  folder: string | undefined,
  name: ProblemName,
): Promise<{ tables: Table[]; shards: Table[]; study: Study }> {
  const { files, agents, header, options }: Problem = PROBLEMS[name];
  const tables = await Promise.all(files.map((file) => readData(folder, file, { header })));
  const { study } = draftStudy(options, tables);
  return { tables, study, shards: agents ? splitTable(tables[0], agents) : tables };
}
