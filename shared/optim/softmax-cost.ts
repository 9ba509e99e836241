import {
  CLEAR_FALL,
  largestCurvature,
  type CostTerms,
  type Hessian,
  type LocalCost,
  type Recession,
} from './cost.ts';
import { columnOf } from './kernels/rows.ts';
import { productsByCluster } from './scores.ts';
import { addScaled } from './vectors.ts';

/** The class with a row's largest predictor; of equals, the first. */
export function likeliest(predictors: Float64Array, row: number, classes: number): number {
  let best = 0;
  for (let k = 1, at = row * classes; k < classes; k++)
    if (predictors[at + k] > predictors[at + best]) best = k;
  return best;
}

/** Block (a, b) of a symmetric matrix, as the lower triangle on some columns. */
type BlockGram = (a: number, b: number, columns: Int32Array) => Float64Array;

/** Each class's numbers side by side, since every pair of classes reads them. */
function byClass(byRow: Float64Array, classes: number): Float64Array[] {
  return Array.from({ length: classes }, (_, k) => {
    const own = new Float64Array(byRow.length / classes);
    for (let i = 0; i < own.length; i++) own[i] = byRow[i * classes + k];
    return own;
  });
}

/**
 * Minus the logarithm of the probability of each row's class, with a block of coefficients for each class.
 * Its predictors are the logarithms of the probabilities, so that a shift of all the classes does not show in them.
 */
export class SoftmaxCost implements LocalCost {
  readonly curvature = 'bounded';
  private readonly classes: number;

  constructor(readonly terms: CostTerms) {
    this.classes = terms.blocks ?? 1;
  }

  gradient(w: Float64Array, out: Float64Array): void {
    const { rows, weights, agents, pooledRows, ridge, base } = this.terms;
    if (base) this.gather(this.residuals(this.predictors(w)), out);
    else rows.softmaxGradient(w, this.classes, out, weights);
    const [factor, pulls] = [agents / pooledRows, this.pulls(w)];
    for (let at = 0; at < out.length; at += rows.width) {
      for (let j = 0; j < rows.width; j++)
        out[at + j] = factor * out[at + j] + ridge[at + j] * w[at + j] + pulls[j];
    }
  }

  predictors(w: Float64Array): Float64Array {
    const { classes } = this;
    const { rows, base } = this.terms;
    const t = this.moves(w);
    if (base) for (let at = 0; at < t.length; at++) t[at] += base[at];
    for (let i = 0, at = 0; i < rows.count; i++, at += classes) {
      const best = likeliest(t, i, classes);
      const top = t[at + best];
      let others = 0;
      for (let k = 0; k < classes; k++) if (k !== best) others += Math.exp(t[at + k] - top);
      const excess = Math.log1p(others);
      for (let k = 0; k < classes; k++) t[at + k] = t[at + k] - top - excess;
    }
    return t;
  }

  value(w: Float64Array, predictors: Float64Array): number {
    const { rows, weights, agents, pooledRows, ridge } = this.terms;
    let sum = 0;
    for (let i = 0; i < rows.count; i++)
      if (weights?.[i] !== 0) sum -= (weights?.[i] ?? 1) * predictors[i * this.classes + rows.response[i]];
    sum *= agents / pooledRows;
    const pulls = this.pulls(w);
    for (let j = 0; j < w.length; j++) sum += ((ridge[j] * w[j] + pulls[j % rows.width]) * w[j]) / 2;
    return sum;
  }

  hessian(predictors: Float64Array): Hessian {
    const { classes } = this;
    const { rows, weights, agents, pooledRows, centring } = this.terms;
    const { count } = rows;
    const p = byClass(predictors, classes).map((ofClass) => ofClass.map(Math.exp));
    const weighted = p.map((own) =>
      own.map((chance, i) => (weights?.[i] === 0 ? 0 : ((weights?.[i] ?? 1) / pooledRows) * chance)),
    );
    const c = new Float64Array(count);
    /** The factors of block (a, b), less their sign, which is minus off the diagonal. Each call overwrites the last. */
    const factors = (a: number, b: number): Float64Array => {
      const [first, second] = [weighted[a], p[b]];
      if (a === b) for (let i = 0; i < count; i++) c[i] = first[i] * -Math.expm1(predictors[i * classes + a]);
      else for (let i = 0; i < count; i++) c[i] = first[i] * second[i];
      return c;
    };
    const gram: BlockGram = (a, b, columns) => {
      const block = rows.gram(factors(a, b), columns);
      if (a !== b) for (let at = 0; at < block.length; at++) block[at] = -block[at];
      return block;
    };
    const pull = (j: number): number => (centring?.[j] ?? 0) / agents;
    return {
      triangle: (columns) => this.blockTriangle(columns, gram, pull),
      column: (coordinate, out) => {
        const [b, j] = [Math.floor(coordinate / rows.width), coordinate % rows.width];
        const x = columnOf(rows, j);
        for (let a = 0; a < classes; a++) {
          const [u, sign] = [factors(a, b), a === b ? 1 : -1];
          for (let i = 0; i < count; i++) u[i] *= sign * x[i];
          rows.multiplyTransposed(u, out.subarray(a * rows.width, (a + 1) * rows.width));
          out[a * rows.width + j] += pull(j);
        }
      },
    };
  }

  scoreProducts(predictors: Float64Array, columns: Int32Array): Float64Array {
    const { classes } = this;
    const { rows, pooledRows } = this.terms;
    const r = this.residuals(predictors);
    if (rows.clusters)
      return productsByCluster(this.terms, columns, (j) =>
        columnOf(rows, j % rows.width).map((x, i) => x * r[i * classes + Math.floor(j / rows.width)]),
      );
    const residuals = byClass(r, classes);
    return this.blockTriangle(columns, (a, b, shared) =>
      this.signedGram(
        residuals[a].map((own, i) => (own * residuals[b][i]) / pooledRows),
        shared,
      ),
    );
  }

  /** A row's loss rises in the end if any class gains on its own, and falls for ever if one drops behind. */
  recession(predictors: Float64Array, direction: Float64Array, still: number): Recession {
    const { classes } = this;
    const { rows, weights, pooledRows } = this.terms;
    const result = { rising: false, falling: false, drag: new Float64Array(direction.length) };
    const [moves, pulls] = [this.moves(direction), new Float64Array(predictors.length)];
    const [gains, p] = [new Float64Array(classes), new Float64Array(classes)];
    for (let i = 0, at = 0; i < rows.count; i++, at += classes) {
      if (weights?.[i] === 0) continue;
      let [mass, moved] = [0, 0];
      for (let k = 0; k < classes; k++) {
        gains[k] = moves[at + k] - moves[at + rows.response[i]];
        const falls = gains[k] < -CLEAR_FALL;
        result.rising ||= gains[k] > still;
        result.falling ||= falls;
        p[k] = falls ? 0 : Math.exp(predictors[at + k]);
        mass += p[k];
        moved += p[k] * gains[k];
      }
      for (let k = 0; k < classes && mass > 0; k++)
        pulls[at + k] = ((weights?.[i] ?? 1) / pooledRows) * p[k] * (gains[k] - moved / mass);
    }
    this.gather(pulls, result.drag);
    return result;
  }

  /** diag(p) − p pᵀ has no eigenvalue above ½. */
  curvatureBound(): number {
    const { weights, agents, pooledRows, centring } = this.terms;
    const curve = (moves: Float64Array): Float64Array =>
      moves.map((move, i) => ((agents / pooledRows) * (weights?.[i] ?? 1) * move) / 2);
    const pull = centring?.reduce((most, value) => Math.max(most, value), 0) ?? 0;
    return largestCurvature(this.terms, curve) + this.classes * pull;
  }

  private moves(w: Float64Array): Float64Array {
    const moves = new Float64Array(this.terms.rows.count * this.classes);
    this.terms.rows.multiplyMany(w, this.classes, moves);
    return moves;
  }

  /** For each column, the slope that `centring` gives it in every class. */
  private pulls(w: Float64Array): Float64Array {
    const { rows, centring } = this.terms;
    const pulls = new Float64Array(rows.width);
    for (let at = 0; centring && at < w.length; at += rows.width)
      for (let j = 0; j < rows.width; j++) pulls[j] += centring[j] * w[at + j];
    return pulls;
  }

  private residuals(predictors: Float64Array): Float64Array {
    const { rows, weights } = this.terms;
    return predictors.map((t, at) => {
      const i = Math.floor(at / this.classes);
      const isOwn = at % this.classes === rows.response[i];
      return weights?.[i] === 0 ? 0 : (weights?.[i] ?? 1) * (isOwn ? Math.expm1(t) : Math.exp(t));
    });
  }

  /** Block k of `out` is Xᵀ times the rows' numbers for class k. */
  private gather(byRow: Float64Array, out: Float64Array): void {
    const { rows } = this.terms;
    const u = new Float64Array(rows.count);
    for (let k = 0; k < this.classes; k++) {
      for (let i = 0; i < u.length; i++) u[i] = byRow[i * this.classes + k];
      rows.multiplyTransposed(u, out.subarray(k * rows.width, (k + 1) * rows.width));
    }
  }

  /**
   * The lower triangle, on these coordinates, of the matrix whose block (a, b) is Σ c_i x_i x_iᵀ.
   * @param added to entry (j, j) of every block
   */
  private blockTriangle(
    coordinates: Int32Array,
    gram: BlockGram,
    added: (column: number) => number = () => 0,
  ): Float64Array {
    const { rows } = this.terms;
    const places = Array.from({ length: this.classes }, (): number[] => []);
    coordinates.forEach((j, place) => places[Math.floor(j / rows.width)].push(place));
    const columnAt = coordinates.map((j) => j % rows.width);
    const triangle = new Float64Array((coordinates.length * (coordinates.length + 1)) / 2);
    const positions = new Int32Array(rows.width);
    places.forEach((ofA, a) => {
      places.slice(0, a + 1).forEach((ofB, b) => {
        if (ofA.length === 0 || ofB.length === 0) return;
        const columns = Int32Array.from(new Set([...ofA, ...ofB].map((place) => columnAt[place]))).sort();
        columns.forEach((j, position) => (positions[j] = position));
        const block = gram(a, b, columns);
        for (const row of ofA) {
          for (const other of ofB) {
            const [j, l] = [columnAt[row], columnAt[other]];
            triangle[packed(row, other)] =
              block[packed(positions[j], positions[l])] + (j === l ? added(j) : 0);
          }
        }
      });
    });
    return triangle;
  }

  /** The kernel takes no negative factor. */
  private signedGram(c: Float64Array, columns: Int32Array): Float64Array {
    const total = new Float64Array((columns.length * (columns.length + 1)) / 2);
    for (const sign of [1, -1]) {
      if (!c.some((factor) => !(sign * factor <= 0))) continue;
      const part = c.map((factor) => Math.max(0, sign * factor));
      addScaled(total, sign, this.terms.rows.gram(part, columns));
    }
    return total;
  }
}

const packed = (a: number, b: number): number => (a < b ? (b * (b + 1)) / 2 + a : (a * (a + 1)) / 2 + b);
