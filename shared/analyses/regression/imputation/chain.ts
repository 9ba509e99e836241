// One imputation by chained equations (van Buuren, 2007): each column in turn, from a model of the pooled rows.
import { RunError } from '#shared/errors.ts';
import { shareOf } from '#shared/network/shares.ts';
import { softmax } from '#shared/optim/kernels/softmax.ts';
import { unpackTriangle } from '#shared/optim/metric/dense.ts';
import { Factor } from '#shared/optim/metric/factor.ts';
import { SoftmaxCost } from '#shared/optim/softmax-cost.ts';
import { addScaled, dot, pick, place } from '#shared/optim/vectors.ts';
import type { Random } from '#shared/random.ts';
import type { Gate } from '#shared/release/gate.ts';
import { write, type Incomplete, type Workspace } from './columns.ts';
import { chiSquared, normal } from './draws.ts';
import { IMPUTATION_MODELS } from './releases.ts';

export const PASSES = 10;
const MOST_STEPS = 100;
/** The precision of a weak prior on a class's coefficients, which keeps them finite where it is separable. */
const PRIOR = 1 / 25;
/** A share of the diagonal, as in mice, for columns that depend on one another. */
const RIDGE = 1e-5;

export class Chain {
  /** By incomplete column: its cells in this site's gaps, once it has been visited. */
  readonly cells = new Map<Incomplete, Float64Array>();
  private readonly estimates = new Map<Incomplete, Float64Array>();

  /** @param common the same at every site, for the models' parameters. `own` is for the cells. */
  constructor(
    private readonly gate: Gate,
    private readonly workspace: Workspace,
    private readonly common: Random,
    private readonly own: Random,
  ) {}

  async run(): Promise<void> {
    const { rows, incomplete } = this.workspace;
    for (let pass = 0; pass < (incomplete.length > 1 ? PASSES : 1); pass++)
      for (const column of incomplete) {
        // In the first pass, a column predicts others only once it has its cells.
        const idle = incomplete
          .filter((other) => other === column || !this.cells.has(other))
          .flatMap(({ columns }) => columns);
        const terms = [...Array(rows.width).keys()].filter((j) => !idle.includes(j));
        this.cells.set(
          column,
          await (column.classes
            ? this.drawClasses(column, column.classes, terms)
            : this.drawNumbers(column, terms)),
        );
      }
  }

  /** Another chain may have used the rows since the last `await`. */
  private load({ values }: Incomplete): Workspace['rows'] {
    const { rows } = this.workspace;
    for (const [column, cells] of this.cells)
      column.gaps.forEach((row, at) => write(rows, row, column, cells[at]));
    rows.response.set(values);
    return rows;
  }

  /** A draw from the normal whose precision is `rows` times the factored matrix. */
  private noise(factor: Factor, size: number, rows: number): Float64Array {
    const draw = new Float64Array(size).map(
      (_, j) => normal(this.common) / Math.sqrt(rows * factor.pivots[j]),
    );
    factor.backward(draw);
    return draw;
  }

  /** Bayesian linear regression, mice's "norm". */
  private async drawNumbers(column: Incomplete, terms: number[]): Promise<Float64Array> {
    const { isObserved, pooledRows, gaps } = column;
    const all = Int32Array.from([...terms, ...column.columns]);
    const own = this.load(column)
      .gram(isObserved, all)
      .map((sum) => sum / pooledRows);
    const [products] = await this.gate.sum(IMPUTATION_MODELS, [shareOf(this.gate, own)]);
    const [triangle, factor] = [unpackTriangle(products, all.length), new Factor()];
    for (const [j, row] of triangle.entries()) {
      // A level that no such row has gets a coefficient of about one deviation.
      if (j < terms.length) row[j] = row[j] * (1 + RIDGE) || 1 / pooledRows;
      factor.append(row);
    }
    const squares = pooledRows * Math.max(0, factor.pivots[terms.length]);
    const deviation = Math.sqrt(squares / chiSquared(this.common, pooledRows - terms.length));
    const w = factor.solve(triangle[terms.length].slice(0, -1));
    addScaled(w, deviation, this.noise(factor, terms.length, pooledRows));
    const { values, stride } = this.load(column);
    return Float64Array.from(gaps, (row) =>
      terms.reduce((sum, j, at) => sum + w[at] * values[row * stride + j], deviation * normal(this.own)),
    );
  }

  /** Logistic or multinomial regression, with its coefficients drawn from their normal approximation. */
  private async drawClasses(column: Incomplete, classes: number, terms: number[]): Promise<Float64Array> {
    if (classes < 2) return new Float64Array(column.gaps.length);
    const { width } = this.workspace.rows;
    const live = Int32Array.from(column.columns.flatMap((_, k) => terms.map((j) => (k + 1) * width + j)));
    const { estimate, factor } = await this.fitClasses(column, classes, live);
    addScaled(estimate, 1, this.noise(factor, live.length, column.pooledRows));
    const w = place(estimate, live, new Float64Array(classes * width));
    const [{ values, stride }, chances] = [this.load(column), new Float64Array(classes)];
    return Float64Array.from(column.gaps, (row) => {
      const x = values.subarray(row * stride, row * stride + width);
      for (let k = 0; k < classes; k++) chances[k] = dot(x, w.subarray(k * width));
      softmax(chances);
      let left = this.own();
      return Math.max(
        0,
        chances.findIndex((chance) => (left -= chance) < 0),
      );
    });
  }

  /** Newton steps from the last pass's estimate, until one is within the sampling error. */
  private async fitClasses(
    column: Incomplete,
    blocks: number,
    live: Int32Array,
  ): Promise<{ estimate: Float64Array; factor: Factor }> {
    const { isObserved: weights, pooledRows } = column;
    const w = this.estimates.get(column) ?? new Float64Array(blocks * this.workspace.rows.width);
    this.estimates.set(column, w);
    const [ridge, gradient] = [PRIOR / pooledRows, new Float64Array(w.length)];
    let [last, step]: [number, Float64Array] = [Infinity, new Float64Array(live.length)];
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      const rows = this.load(column);
      const cost = new SoftmaxCost({
        rows,
        weights,
        pooledRows,
        agents: 1,
        blocks,
        ridge: new Float64Array(w.length),
      });
      const [predictors, estimate] = [cost.predictors(w), pick(w, live)];
      cost.gradient(w, gradient);
      const [[loss], slopes, triangle] = await this.gate.sum(
        IMPUTATION_MODELS,
        [[cost.value(w, predictors)], pick(gradient, live), cost.hessian(predictors).triangle(live)].map(
          (sums) => shareOf(this.gate, sums),
        ),
      );
      const objective = loss + (ridge * dot(estimate, estimate)) / 2;
      if (objective > last) {
        step = step.map((by) => by / 2);
        addScaled(estimate, 1, step);
        place(estimate, live, w);
        continue;
      }
      const factor = new Factor();
      unpackTriangle(triangle, live.length).forEach((row, j) => factor.append(row.fill(row[j] + ridge, j)));
      addScaled(slopes, ridge, estimate);
      [last, step] = [objective, factor.solve(slopes.slice())];
      addScaled(estimate, -1, step);
      place(estimate, live, w);
      if (pooledRows * dot(slopes, step) < 1) return { estimate, factor };
    }
    throw new RunError(
      'An imputation model did not converge. Leave out a category with many rare levels, or merge them.',
    );
  }
}
