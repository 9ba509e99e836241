// The truth that tests compare with: coordinate descent on the pooled rows. It shares no code with the product.

export interface PooledOptions {
  loss: string;
  l1?: number;
  l2?: number;
  lower?: number | null;
  upper?: number | null;
  standardize?: boolean;
  intercept?: boolean;
  /** Added to each row's predictor. */
  offset?: number[];
}

export interface PooledFit {
  intercept: number;
  /** In the columns' own units. */
  coefficients: number[];
  means: number[];
  spreads: number[];
}

/** Sweeps that move less than this only go round in the last bits. */
const ROUNDING = 1e-15;

const average = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

function meanProduct(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum / a.length;
}

function addScaled(sum: Float64Array, scale: number, values: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] += scale * values[i];
}

export function pooledFit(x: number[][], y: number[], options: PooledOptions): PooledFit {
  const { loss, l1 = 0, l2 = 0, standardize = true, intercept = true, offset } = options;
  const [n, p] = [x.length, x[0].length];
  const raw = x[0].map((_, j) => x.map((row) => row[j]));
  const means = raw.map(average);
  const spreads = raw.map((column, j) =>
    column.every((v) => v === column[0]) ? 0 : Math.sqrt(average(column.map((v) => (v - means[j]) ** 2))),
  );
  const scales = spreads.map((spread) => (standardize && spread > 0 ? spread : 1));
  const columns = raw.map((column, j) =>
    Float64Array.from(column, (v) => (v - (intercept ? means[j] : 0)) / scales[j]),
  );
  columns.push(new Float64Array(n).fill(1));
  const moving = [...columns.keys()].filter((j) => (j === p ? intercept : spreads[j] > 0));
  const mean = (t: number) =>
    loss === 'logistic' ? 1 / (1 + Math.exp(-t)) : loss === 'poisson' ? Math.exp(t) : t;

  const w = new Array(p + 1).fill(0);
  const t = Float64Array.from(offset ?? new Array(n).fill(0));
  for (let outer = 0; outer < 500; outer++) {
    const fitted = t.map(mean);
    const weights = fitted.map((m) => (loss === 'logistic' ? m * (1 - m) : loss === 'poisson' ? m : 1));
    const slopes = fitted.map((m, i) => m - y[i]);
    const weighted = columns.map((column) => column.map((v, i) => weights[i] * v));
    const heights = columns.map((column, j) => meanProduct(column, weighted[j]));
    // With few columns a sweep updates the gradient and reads no row. With many it updates the rows' slopes.
    const isNarrow = p <= 30;
    const products = (values) => Float64Array.from(columns, (column) => meanProduct(column, values));
    const [state, updates] = isNarrow ? [products(slopes), weighted.map(products)] : [slopes, weighted];
    const next = [...w];
    let first = 0;
    for (let sweep = 0; sweep < 5000; sweep++) {
      let most = 0;
      for (const j of moving) {
        const z = heights[j] * next[j] - (isNarrow ? state[j] : meanProduct(columns[j], state));
        const shrunk = (Math.sign(z) * Math.max(0, Math.abs(z) - l1)) / (heights[j] + l2);
        const within = Math.min(
          Math.max(shrunk, (options.lower ?? -Infinity) * scales[j]),
          (options.upper ?? Infinity) * scales[j],
        );
        const value = j === p ? z / heights[j] : within;
        if (value === next[j]) continue;
        addScaled(state, value - next[j], updates[j]);
        most = Math.max(most, Math.abs(value - next[j]) * Math.sqrt(heights[j]));
        next[j] = value;
      }
      first ||= most;
      if (most <= Math.max(first * 1e-3, ROUNDING)) break;
    }
    const moved = new Float64Array(n);
    columns.forEach((column, j) => addScaled(moved, next[j] - w[j], column));
    const reach = moved.reduce((most, v) => Math.max(most, Math.abs(v)), 0);
    const damping = loss === 'squared' ? 1 : Math.min(1, 2 / reach);
    next.forEach((value, j) => (w[j] = damping === 1 ? value : w[j] + damping * (value - w[j])));
    moved.forEach((value, i) => (t[i] += damping * value));
    if (reach < 1e-11) {
      const coefficients = scales.map((scale, j) => w[j] / scale + 0);
      const shift = coefficients.reduce((sum, value, j) => sum + value * means[j], 0);
      return { intercept: intercept ? w[p] - shift : 0, coefficients, means, spreads };
    }
  }
  throw new Error('The pooled solver did not converge.');
}

/** The distance of a model from the truth, relative to the truth's size, on standardised columns. */
export function distanceFrom(
  truth: PooledFit,
  model: { intercept: number; coefficients: Record<string, number> },
  names = truth.coefficients.map((_, j) => `x${j + 1}`),
): number {
  const standardised = (intercept: number, coefficients: number[]) => [
    coefficients.reduce((sum, value, j) => sum + value * truth.means[j], intercept),
    ...coefficients.map((value, j) => value * truth.spreads[j]),
  ];
  const want = standardised(truth.intercept, truth.coefficients);
  const got = standardised(
    model.intercept,
    names.map((name) => model.coefficients[name]),
  );
  return Math.hypot(...got.map((value, j) => value - want[j])) / (Math.hypot(...want) || 1);
}
