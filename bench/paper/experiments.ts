import { splitTable, type Table } from '#shared/data/table.ts';
import type { Problem } from '#shared/solvers/problem.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import type { Track } from '#shared/lab/fixed-run.ts';
import { poolOf } from '#shared/lab/pooled.ts';
import type { StepSizes } from '#shared/optim/methods/method.ts';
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
  /** Table 1's μ for each of `METHODS`, and the α of its text. */
  printed: { mu: number[]; alpha: number };
  /** What `--search` finds for each of `METHODS`. */
  tuned: StepSizes[];
}

export const METHODS = ['p2d2-plain', 'pg-extra', 'dl-admm'] as const;

export const EXPERIMENTS: Experiment[] = [
  {
    title: 'Covtype',
    name: 'covtype',
    l1: 0.002,
    l2: 1e-4,
    printed: { mu: [0.0024, 0.002, 0.0022], alpha: 1 },
    tuned: [
      { mu: 5.44, alpha: 1 },
      { mu: 5.5, alpha: 1 },
      { mu: 11.1, alpha: 0.11 },
    ],
  },
  {
    title: 'MNIST',
    name: 'mnist-2-4',
    l1: 0.002,
    l2: 1e-4,
    printed: { mu: [0.24, 0.2, 0.21], alpha: 1 },
    tuned: [
      { mu: 161, alpha: 0.25 },
      { mu: 77.8, alpha: 1 },
      { mu: 121, alpha: 0.0115 },
    ],
  },
  {
    title: 'CIFAR-10',
    name: 'cifar-cat-dog',
    l1: 0.0005,
    l2: 0.01,
    printed: { mu: [0.08, 0.07, 0.075], alpha: 0.8 },
    tuned: [
      { mu: 36.9, alpha: 2.38 },
      { mu: 15, alpha: 1 },
      { mu: 102, alpha: 0.677 },
    ],
  },
];

export interface Instance extends Track {
  study: Study;
  shards: Table[];
  pooled: Problem;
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
  return {
    study,
    graph: GRAPH,
    shards,
    pooled: problem,
    sides: sidesOf(shards),
    solution: fista(problem, l2),
  };
}
