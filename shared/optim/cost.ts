import { columnOf, type Rows } from './kernels/rows.ts';
import { slopeOf, type Loss } from './loss.ts';
import { productsByCluster } from './scores.ts';
import { addScaled, norm, pick } from './vectors.ts';

const POWER_ITERATIONS = 30;
/** A Newton step moves a separated row's predictor by about 1 or more. */
export const CLEAR_FALL = 0.01;

export interface CostTerms {
  rows: Rows;
  /** The factor of each row's loss, about 1 on average and by default. A row of weight 0 takes no part. */
  weights?: Float64Array;
  /** N: the sum of the weights, at all sites. */
  pooledRows: number;
  /** K */
  agents: number;
  /** The l2 strength of each coordinate. */
  ridge: Float64Array;
  /** w has this many blocks of `rows.width`, one for each class. By default 1. */
  blocks?: number;
  /** With several blocks, each column adds ½ centring_j (Σ_k w_kj)², which singles out one of many equal fits. */
  centring?: Float64Array;
  /** With several blocks, the predictors at w = 0: what `rows.offset` is to one. */
  base?: Float64Array;
  /** Whether the Hessian is to be the expected one, where the loss has another. */
  isExpected?: boolean;
}

/** An agent's share of the pooled Hessian, without the ridge. */
export interface Hessian {
  /** The lower triangle on these coordinates, row by row. */
  triangle(columns: Int32Array): Float64Array;
  column(j: number, out: Float64Array): void;
}

/** What becomes of an agent's loss far along a direction. */
export interface Recession {
  /** Whether some part of it rises in the end, and whether some part falls for ever. */
  rising: boolean;
  falling: boolean;
  /** The share of the pooled Hessian times the direction that comes from the parts that do not fall. */
  drag: Float64Array;
}

/**
 * The smooth cost of one agent, J_k(w) = (K/N) × its loss + ½ Σ ridge_j w_j². The mean of all J_k is the pooled
 * cost. Solvers know no more of a family than this.
 */
export interface LocalCost {
  readonly terms: CostTerms;
  /** How the curvature varies with w. */
  readonly curvature: 'constant' | 'bounded' | 'unbounded';
  /** out = ∇J_k(w) */
  gradient(w: Float64Array, out: Float64Array): void;
  predictors(w: Float64Array): Float64Array;
  /** J_k(w), given the predictors at w. */
  value(w: Float64Array, predictors: Float64Array): number;
  hessian(predictors: Float64Array): Hessian;
  /**
   * This agent's share of (1/N) Σ g gᵀ, where g is a row's or a cluster's part in the gradient of the summed loss: the lower
   * triangle on these coordinates, row by row.
   */
  scoreProducts(predictors: Float64Array, columns: Int32Array): Float64Array;
  /** @param still a change of a predictor that counts as none */
  recession(predictors: Float64Array, direction: Float64Array, still: number): Recession;
  /** δ_k. Where there is no bound, the largest curvature at w. */
  curvatureBound(w: Float64Array): number;
}

/** A cost whose loss is a sum over single rows. */
export class RowCost implements LocalCost {
  readonly curvature: LocalCost['curvature'];

  constructor(readonly terms: CostTerms & { loss: Loss }) {
    const { curvature, curvatureBound: most } = terms.loss;
    this.curvature =
      most === Infinity ? 'unbounded' : curvature(Infinity, 0) === most ? 'constant' : 'bounded';
  }

  gradient(w: Float64Array, out: Float64Array): void {
    const { rows, loss, weights, agents, pooledRows, ridge } = this.terms;
    rows.gradient(loss, w, out, weights);
    const factor = agents / pooledRows;
    for (let j = 0; j < out.length; j++) out[j] = factor * out[j] + ridge[j] * w[j];
  }

  predictors(w: Float64Array): Float64Array {
    return predictorsAt(this.terms.rows, w);
  }

  value(w: Float64Array, predictors: Float64Array): number {
    const { rows, loss, weights, agents, pooledRows, ridge } = this.terms;
    let sum = 0;
    for (let i = 0; i < rows.count; i++)
      if (weights?.[i] !== 0) sum += (weights?.[i] ?? 1) * loss.value(rows.response[i], predictors[i]);
    sum *= agents / pooledRows;
    for (let j = 0; j < w.length; j++) sum += (ridge[j] * w[j] * w[j]) / 2;
    return sum;
  }

  /** Each row's factor c_i in ∇²J_k = Σ c_i x_i x_iᵀ + the ridge. */
  curvatures(predictors: Float64Array, given?: Loss['curvature']): Float64Array {
    const { rows, loss, weights, agents, pooledRows, isExpected } = this.terms;
    const curvature = given ?? (isExpected ? loss.information : undefined) ?? loss.curvature;
    const c = new Float64Array(predictors.length);
    for (let i = 0; i < c.length; i++)
      if (weights?.[i] !== 0)
        c[i] = (agents / pooledRows) * (weights?.[i] ?? 1) * curvature(predictors[i], rows.response[i]);
    return c;
  }

  hessian(predictors: Float64Array): Hessian {
    const { rows, agents } = this.terms;
    const c = this.curvatures(predictors);
    for (let i = 0; i < c.length; i++) c[i] /= agents;
    return gramOf(rows, c);
  }

  /** Each row's factor r_i in its score, g_i = r_i x_i. */
  residuals(predictors: Float64Array): Float64Array {
    const { rows, loss, weights } = this.terms;
    const r = new Float64Array(predictors.length);
    for (let i = 0; i < r.length; i++)
      if (weights?.[i] !== 0) r[i] = (weights?.[i] ?? 1) * slopeOf(loss, rows.response[i], predictors[i]);
    return r;
  }

  scoreProducts(predictors: Float64Array, columns: Int32Array): Float64Array {
    const { rows, pooledRows } = this.terms;
    const residuals = this.residuals(predictors);
    return rows.clusters
      ? productsByCluster(this.terms, columns, (j) => columnOf(rows, j).map((x, i) => x * residuals[i]))
      : rows.gram(
          residuals.map((r) => (r * r) / pooledRows),
          columns,
        );
  }

  recession(predictors: Float64Array, direction: Float64Array, still: number): Recession {
    const { rows, loss, weights, agents } = this.terms;
    const result = { rising: false, falling: false, drag: new Float64Array(direction.length) };
    const moves = this.movesAlong(predictors, direction);
    const pulls = this.curvatures(predictors).map((curvature, i) => {
      if (weights?.[i] === 0) return 0;
      const fall = moves[i] * (loss.fallsToward?.(rows.response[i]) ?? 0);
      result.rising ||= fall <= 0 && Math.abs(moves[i]) > still;
      const falls = this.fallsClearly(i, moves[i]);
      result.falling ||= falls;
      return falls ? 0 : (curvature / agents) * moves[i];
    });
    rows.multiplyTransposed(pulls, result.drag);
    return result;
  }

  /** How each predictor changes along a direction. */
  protected movesAlong(predictors: Float64Array, direction: Float64Array): Float64Array {
    const moves = new Float64Array(predictors.length);
    this.terms.rows.multiply(direction, moves);
    return moves;
  }

  protected fallsClearly(row: number, move: number): boolean {
    const { rows, loss } = this.terms;
    return move * (loss.fallsToward?.(rows.response[row]) ?? 0) > CLEAR_FALL;
  }

  curvatureBound(w: Float64Array): number {
    const { curvatureBound, curvature } = this.terms.loss;
    const c = this.curvatures(
      this.predictors(w),
      Number.isFinite(curvatureBound) ? () => curvatureBound : curvature,
    );
    return largestCurvature(this.terms, (moves) => {
      for (let i = 0; i < c.length; i++) moves[i] *= c[i];
      return moves;
    });
  }
}

/** Σ c_i x_i x_iᵀ, plus factor × u vᵀ for each correction. Those must sum to a symmetric matrix. */
export function gramOf(
  rows: Rows,
  c: Float64Array,
  corrections: readonly [factor: number, u: Float64Array, v: Float64Array][] = [],
): Hessian {
  return {
    triangle(columns) {
      const triangle = rows.gram(c, columns);
      for (const [factor, ...vectors] of corrections) {
        const [u, v] = vectors.map((vector) => pick(vector, columns));
        for (let a = 0, at = 0; a < u.length; a++) {
          for (let b = 0; b <= a; b++) triangle[at++] += factor * u[a] * v[b];
        }
      }
      return triangle;
    },
    column(j, out) {
      rows.multiplyTransposed(
        columnOf(rows, j).map((x, i) => c[i] * x),
        out,
      );
      for (const [factor, u, v] of corrections) addScaled(out, factor * v[j], u);
    },
  };
}

/**
 * The top eigenvalue of Xᵀ C X, by power iteration, plus the largest ridge.
 * @param curve multiplies by C, and may do so in place
 */
export function largestCurvature(
  { rows, ridge }: CostTerms,
  curve: (moves: Float64Array) => Float64Array,
): number {
  const moves = new Float64Array(rows.count);
  // An irregular start, so that no symmetry of the data hides the top eigenvector.
  const v = new Float64Array(rows.width).map((_, j) => 1 + ((j * 0.6180339887) % 1));
  let eigenvalue = norm(v);
  for (let iteration = 0; iteration < POWER_ITERATIONS && eigenvalue > 0; iteration++) {
    for (let j = 0; j < v.length; j++) v[j] /= eigenvalue;
    rows.multiply(v, moves);
    rows.multiplyTransposed(curve(moves), v);
    eigenvalue = norm(v);
  }
  return eigenvalue + ridge.reduce((most, value) => Math.max(most, value), 0);
}

/** t_i = offset_i + x_iᵀw */
export function predictorsAt(rows: Rows, w: Float64Array): Float64Array {
  const predictors = new Float64Array(rows.count);
  rows.multiply(w, predictors);
  for (let i = 0; i < rows.count; i++) predictors[i] += rows.offset[i];
  return predictors;
}
