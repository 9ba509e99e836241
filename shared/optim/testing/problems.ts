// Random problems, and the methods' ingredients in matrix form with a row for each agent. The matrix side is
// written from the paper and shares no code with the agents' side.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { neighboursOf } from '#shared/graph/graph.ts';
import { buildTopology, TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { metropolisWeights } from '#shared/graph/weights.ts';
import { seededRandom } from '#shared/random.ts';
import { pooledFit } from '#shared/testing/pooled.ts';
import { RowCost } from '#shared/optim/cost.ts';
import { allocateRows } from '#shared/optim/kernels/index.ts';
import { LOSSES } from '#shared/optim/testing/losses.ts';
import { playRound } from '#shared/lab/lock-step.ts';
import { bounded } from '#shared/optim/penalties/bounds.ts';
import { l1 as lasso } from '#shared/optim/penalties/l1.ts';

export const seeds = (count) => Array.from({ length: count }, (_, seed) => seed + 1);

export function costOf(x, y, { loss, l2 = 0, agents = 1, pooledRows = y.length, weights = undefined }) {
  const rows = allocateRows(y.length, x[0].length);
  x.forEach((row, i) => rows.values.set(row, i * rows.stride));
  rows.response.set(y);
  const ridge = new Float64Array(rows.width).fill(l2);
  return new RowCost({ rows, loss: LOSSES[loss], weights, pooledRows, agents, ridge });
}

/** A function of a symmetric matrix, with 0 on its null space. */
export function spectral(matrix, f) {
  const { realEigenvalues, eigenvectorMatrix: v } = new EigenvalueDecomposition(matrix, {
    assumeSymmetric: true,
  });
  return v
    .mmul(Matrix.diag(realEigenvalues.map((value) => (value > 1e-12 ? f(value) : 0))))
    .mmul(v.transpose());
}

/** Odd seeds draw a random graph; even ones go through the topologies. */
export function drawProblem(seed, options = {}) {
  const random = seededRandom(seed);
  const whole = (least, most) => least + Math.floor(random() * (most - least + 1));
  const {
    loss = seed % 3 ? 'logistic' : 'squared',
    l1 = 0,
    l2 = 0,
    lower = -Infinity,
    upper = Infinity,
  } = options;
  const { agents = whole(2, 12), width = whole(2, 6), mostRows = 12 } = options;
  const graph = buildTopology(
    seed % 2 ? 'random' : TOPOLOGY_NAMES[(seed / 2) % TOPOLOGY_NAMES.length],
    agents,
    seed,
  );
  const neighbours = neighboursOf(graph);

  const shards = neighbours.map(() => {
    const x = Array.from({ length: whole(1, mostRows) }, () =>
      Array.from({ length: width }, () => 2 * random() - 1),
    );
    return {
      x,
      y: x.map(([first]) => (loss === 'squared' ? 2 * first + random() : Number(random() < 0.5 + first / 3))),
    };
  });
  const [x, y] = [shards.flatMap((shard) => shard.x), shards.flatMap((shard) => shard.y)];
  const costs = shards.map((shard) => costOf(shard.x, shard.y, { loss, l2, agents, pooledRows: y.length }));
  const all = (value) => new Float64Array(width).fill(value);
  const penalty = bounded(lasso(all(l1)), all(lower), all(upper));

  const adjacency = new Matrix(neighbours.map((own) => neighbours.map((_, s) => Number(own.includes(s)))));
  const degrees = adjacency.sum('row');
  const links = new Matrix(
    degrees.map((d, k) => degrees.map((e, s) => adjacency.get(k, s) / (1 + Math.max(d, e)))),
  );
  const mean = (t) => (loss === 'squared' ? t : 1 / (1 + Math.exp(-t)));
  const shrink = (value, by) =>
    Math.min(upper, Math.max(lower, Math.sign(value) * Math.max(0, Math.abs(value) - by)));

  return {
    graph,
    costs,
    penalty,
    columns: Int32Array.from(all(0).keys()),
    adjacency,
    b: Matrix.diag(links.sum('row')).sub(links).div(2),
    zero: () => Matrix.zeros(agents, width),
    gradient: (w) =>
      new Matrix(
        shards.map((shard, k) => {
          const t = new Matrix(shard.x).mmul(Matrix.columnVector(w.getRow(k))).to1DArray();
          const residuals = Matrix.rowVector(t.map((value, i) => mean(value) - shard.y[i]));
          return residuals
            .mmul(shard.x)
            .mul(agents / y.length)
            .to1DArray();
        }),
      ).add(Matrix.mul(w, l2)),
    /** `step` may differ by agent. */
    prox: (z, step) =>
      new Matrix(z.to2DArray().map((row, k) => row.map((value) => shrink(value, (step[k] ?? step) * l1)))),
    /** w* in every row. */
    solution() {
      const { coefficients } = pooledFit(x, y, {
        loss,
        l1,
        l2,
        lower,
        upper,
        standardize: false,
        intercept: false,
      });
      return new Matrix(shards.map(() => coefficients));
    },
    /** Starts the real agents. Each call of the result plays rounds, and returns their models. */
    start(method, steps) {
      const prox = (z, step, out) => out.set(z.map((value, j) => penalty.prox(j, value, step)));
      const steppers = metropolisWeights(graph).map((weights, k) =>
        method.start({ gradient: (w, out) => costs[k].gradient(w, out), prox }, all(0), weights, steps),
      );
      const play = (rounds = 1) => {
        for (let round = 0; round < rounds; round++) playRound(steppers, neighbours);
        return new Matrix(steppers.map(({ w }) => [...w]));
      };
      return Object.assign(play, { steppers });
    },
  };
}

export const farthest = (a, b) =>
  Matrix.sub(a, b)
    .abs()
    .to1DArray()
    .reduce((most, gap) => Math.max(most, gap));
