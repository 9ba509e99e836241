import { splitTable, type Table } from '#shared/data/table.ts';
import type { Problem } from '#shared/solvers/problem.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { poolOf } from '#shared/lab/pooled.ts';
import { draftStudy } from '#shared/study/draft.ts';
import type { Study } from '#shared/study/study.ts';
import { fista } from './fista.ts';

export const GRAPH = buildTopology('random', 20, 1);

export interface Experiment {
  title: string;
  /** Its file is this name with `.csv.gz`: a column `y` of 0 and 1, and the features. */
  name: string;
  /** The paper's ρ and λ. */
  l1: number;
  l2: number;
  /** Table 1's μ for P2D2, PG-EXTRA and DL-ADMM, and the α of its text. */
  printed: { mu: [number, number, number]; alpha: number };
}

export const EXPERIMENTS: Experiment[] = [
  {
    title: 'Covtype',
    name: 'covtype',
    l1: 0.002,
    l2: 1e-4,
    printed: { mu: [0.0024, 0.002, 0.0022], alpha: 1 },
  },
  { title: 'MNIST', name: 'mnist-2-4', l1: 0.002, l2: 1e-4, printed: { mu: [0.24, 0.2, 0.21], alpha: 1 } },
  {
    title: 'CIFAR-10',
    name: 'cifar-cat-dog',
    l1: 0.0005,
    l2: 0.01,
    printed: { mu: [0.08, 0.07, 0.075], alpha: 0.8 },
  },
];

export interface Instance {
  study: Study;
  shards: Table[];
  pooled: Problem;
  sides: Problem[];
  solution: Float64Array;
}

/** The paper's problem on a table: unit-length rows, no intercept, and equal shards. */
export async function instanceOf({ l1, l2 }: Experiment, table: Table): Promise<Instance> {
  const features = table.columns.map(({ name }) => name).filter((name) => name !== 'y');
  const { study } = draftStudy(
    {
      target: 'y',
      features,
      loss: 'logistic',
      l1,
      l2,
      normalizeRows: true,
      standardize: false,
      intercept: false,
    },
    [table],
  );
  const shards = splitTable(table, GRAPH.size);
  const { problem, sidesOf } = await poolOf(study, table);
  return { study, shards, pooled: problem, sides: sidesOf(shards), solution: fista(problem, l2) };
}
