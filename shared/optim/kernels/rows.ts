import type { Loss } from '#shared/optim/loss.ts';

/**
 * A shard's design matrix X with its responses, and the hot loops over it.
 * Row i has the linear predictor t_i = offset_i + x_iᵀw. Results are sums over rows, not means.
 * `weights`, where given, has one factor a row; a row of weight 0 adds nothing even if its loss overflows.
 */
export interface Rows {
  readonly count: number;
  readonly width: number;
  /** X by rows, to be filled by the caller: entry (i, j) is at i × stride + j. Padding stays 0. Sparse rows give a copy. */
  readonly values: Float64Array;
  readonly stride: number;
  readonly response: Float64Array;
  readonly offset: Float64Array;
  /** Prior weights, all above 0, if the study has them. The loops below apply only what they are passed. */
  weights?: Float64Array;
  /** If the response is an event: the time of that, or of the censoring. No moment or count is taken of them. */
  times?: Float64Array;
  /** With times: a row is at risk only after its entry, and only among the rows of its stratum. */
  entries?: Float64Array;
  strata?: Int32Array;
  /** Codes from 0. The scores of rows that share one are summed for robust errors. */
  clusters?: Int32Array;

  /** Present if the rows are sparse: column j is these cells, and 0 elsewhere, less `centre`. */
  cellsOf?(j: number): { rows: Int32Array; values: Float64Array; centre: number };

  /** out = X v, without the offset. */
  multiply(v: Float64Array, out: Float64Array): void;
  /** out = Xᵀ u */
  multiplyTransposed(u: Float64Array, out: Float64Array): void;
  /** out = Σ slope(y_i, t_i) x_i, in one pass over the rows. */
  gradient(loss: Loss, w: Float64Array, out: Float64Array, weights?: Float64Array): void;
  /** For `w` with a block of `width` a class: out[i × classes + k] = x_iᵀw_k, without the offset. */
  multiplyMany(w: Float64Array, classes: number, out: Float64Array): void;
  /**
   * out_k = Σ (softmax_k(x_iᵀw_1, …) − [y_i = k]) x_i, in one pass over the rows. `w` and `out` have a block of
   * `width` a class, and a response is the index of a class. An offset, common to all classes, would cancel.
   */
  softmaxGradient(w: Float64Array, classes: number, out: Float64Array, weights?: Float64Array): void;
  /** Σ c_i x_i x_iᵀ on the given columns, for c ≥ 0: the lower triangle, row by row. */
  gram(c: Float64Array, columns: Int32Array): Float64Array;
}

/** Gives other columns of the same rows their outcomes and groups. */
export function withOutcomes(rows: Rows, { response, times, entries, strata, clusters }: Rows): Rows {
  rows.response.set(response);
  return Object.assign(rows, { times, entries, strata, clusters });
}

export function columnOf(rows: Rows, j: number): Float64Array {
  const [cells, column] = [rows.cellsOf?.(j), new Float64Array(rows.count)];
  if (cells) {
    column.fill(-cells.centre);
    cells.rows.forEach((row, at) => (column[row] += cells.values[at]));
  } else
    for (let i = 0, { values, stride } = rows; i < column.length; i++) column[i] = values[i * stride + j];
  return column;
}

/** The prior weights of the chosen rows, and 0 for the rest. Nothing if every row counts once. */
export const weightsOf = ({ weights }: Rows, chosen?: Float64Array): Float64Array | undefined =>
  weights && chosen ? weights.map((weight, i) => weight * chosen[i]) : (weights ?? chosen);
