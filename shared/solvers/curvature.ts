import type { Hessian } from '#shared/optim/cost.ts';
import { DenseMetric, unpackTriangle } from '#shared/optim/metric/dense.ts';
import { LowRankMetric } from '#shared/optim/metric/low-rank.ts';
import type { Metric } from '#shared/optim/metric/metric.ts';
import { addScaled, isWithin, pick } from '#shared/optim/vectors.ts';
import { COARSE, FINE, rangeOf, type Format } from '#shared/masking/fixed-point.ts';
import { seededRandom, shuffled } from '#shared/random.ts';
import { shareOf, type Share } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import type { Problem } from './problem.ts';

/** The largest working set whose Hessian is sent in full: 4 MB. */
export const MAX_DENSE = 1_000;
/** Up to this size the Hessian travels at full precision. */
const MAX_FINE = 128;
/** Beyond MAX_DENSE: the columns of the Hessian that are sent, and the steps that then refine the metric. */
const SKETCH = 64;
const REFINEMENTS = 100;
/** A slope that rounded data can give a direction that is flat. */
const NEGLIGIBLE = 1e-7;

/** The shared metric H, on a working set of coordinates. */
export interface Curvature {
  columns: Int32Array;
  metric: Metric;
}

export interface CurvatureRequest {
  share: Share;
  /** Whether this agent's share was out of range, and zeros go in its place. */
  hasOverflowed: boolean;
  read(total: Float64Array): Curvature;
}

/** This agent's share of the pooled Hessian at the given predictors. Entries travel free of units. */
export function curvatureRequest(
  gate: Gate,
  problem: Problem,
  predictors: Float64Array,
  columns: Int32Array,
  format: Format = columns.length <= MAX_FINE ? FINE : COARSE,
): CurvatureRequest {
  const { cost, residualUnit, predictorUnit } = problem;
  const agents = gate.seat.graph.size;
  const unit = residualUnit / predictorUnit;
  const form: Form = {
    problem,
    columns,
    units: pick(problem.units, columns).map((size) => size * Math.sqrt(unit)),
    ridge: pick(cost.terms.ridge, columns),
    // Rounding in the masked sum must not make H indefinite.
    floor: format === FINE ? 1e-18 : 1e-10,
  };
  const hessian = cost.hessian(predictors);
  const isDense = columns.length <= MAX_DENSE;
  const values = isDense ? denseShare(form, hessian) : sketchShare(form, hessian);
  const hasOverflowed = !isWithin(values, rangeOf(format, agents));
  return {
    share: shareOf(gate, hasOverflowed ? values.fill(0) : values, format),
    hasOverflowed,
    read: (total) => ({ columns, metric: isDense ? denseMetric(form, total) : sketchMetric(form, total) }),
  };
}

interface Form {
  problem: Problem;
  columns: Int32Array;
  /** Entry (a, b) travels as a multiple of units[a] × units[b]. */
  units: Float64Array;
  ridge: Float64Array;
  floor: number;
}

function denseShare({ columns, units }: Form, hessian: Hessian): Float64Array {
  const triangle = hessian.triangle(columns);
  for (let a = 0, at = 0; a < units.length; a++) {
    for (let b = 0; b <= a; b++) triangle[at++] /= units[a] * units[b];
  }
  return triangle;
}

function denseMetric({ problem, columns, units, ridge, floor }: Form, triangle: Float64Array): Metric {
  const rows = unpackTriangle(triangle, units.length);
  rows.forEach((row, a) => {
    row[a] += floor;
    for (let b = 0; b < row.length; b++) row[b] *= units[a] * units[b];
    row[a] += ridge[a];
  });
  return new DenseMetric(rows, negligibleSlopes(problem, columns));
}

export const negligibleSlopes = ({ units, residualUnit }: Problem, columns: Int32Array): Float64Array =>
  pick(units, columns).map((size) => NEGLIGIBLE * size * residualUnit);

/** The last coordinate is the intercept, if there is one, and is always among them. */
function sketched(size: number): number[] {
  return [size - 1, ...shuffled(Array(size - 1).keys(), seededRandom(size)).slice(0, SKETCH - 1)];
}

function sketchShare({ problem, columns, units }: Form, hessian: Hessian): Float64Array {
  const share = new Float64Array(SKETCH * columns.length);
  const product = new Float64Array(problem.units.length);
  sketched(columns.length).forEach((a, r) => {
    hessian.column(columns[a], product);
    columns.forEach((j, b) => (share[r * columns.length + b] = product[j] / (units[a] * units[b])));
  });
  return share;
}

/** A partial Cholesky factor of H from some of its columns (Nyström), and a diagonal for what they miss. */
function sketchMetric({ units, ridge, floor }: Form, sketch: Float64Array): Metric {
  const size = units.length;
  const factors: Float64Array[] = [];
  const pivots = sketched(size).map((a, r) => {
    const u = sketch.slice(r * size, (r + 1) * size);
    const diagonal = u[a];
    for (const earlier of factors) addScaled(u, -earlier[a], earlier);
    const pivot = u[a];
    if (pivot > 1e-6 * diagonal + 100 * floor) factors.push(u.map((value) => value / Math.sqrt(pivot)));
    return Math.max(pivot, 1e-6 * diagonal, floor);
  });
  // The last pivots are a sample of the diagonal that the factor leaves. Erring high keeps steps safe.
  const sample = pivots.slice(-SKETCH / 4);
  const missed = (4 * sample.reduce((sum, pivot) => sum + pivot, 0)) / sample.length;
  const metric = new LowRankMetric(
    units.map((unit, j) => missed * unit * unit + ridge[j]),
    SKETCH + 2 * REFINEMENTS,
  );
  for (const u of factors)
    metric.add(
      u.map((value, j) => value * units[j]),
      1,
    );
  return metric;
}
