// The metric in which the default method steps. It is made once for a fit, from the columns and from nothing that the
// model has learnt.
import { shareOf } from '#shared/network/shares.ts';
import { DenseGeometry, DiagonalGeometry, type Geometry } from '#shared/optim/methods/geometry.ts';
import { unpackTriangle } from '#shared/optim/metric/dense.ts';
import { clamp } from '#shared/optim/vectors.ts';
import { carrying } from '#shared/release/carrier.ts';
import { COLUMN_PRODUCTS } from '#shared/release/declared/fit.ts';
import type { Gate } from '#shared/release/gate.ts';
import type { Problem } from './problem.ts';
import { SMALL } from './working-set.ts';

/** The share by which correlations are shrunk, so that columns which depend on one another leave M invertible. */
const SHRINK = 1e-4;

/** One over each coordinate's typical curvature, so that no column's units hold up the others. */
function stepFactors({ live, sizes, residualUnit, predictorUnit }: Problem): Float64Array {
  const factors = new Float64Array(sizes.length);
  for (const j of live) factors[j] = (sizes[j] / residualUnit) * (sizes[j] / predictorUnit);
  return factors;
}

export const diagonalGeometry = (problem: Problem): Geometry =>
  new DiagonalGeometry(stepFactors(problem), problem.penalty);

/** The products of the columns ride on the next sum of `carrier`, after which there is a geometry. */
export function requestGeometry(gate: Gate, problem: Problem): { carrier: Gate; geometry(): Geometry } {
  const { live, table, units, cost } = problem;
  if (live.length > SMALL) return { carrier: gate, geometry: () => diagonalGeometry(problem) };

  const { rows, pooledRows } = cost.terms;
  const inUse = new Set(live.map((j) => j % rows.width));
  const columns = Int32Array.from(inUse)
    .filter((j) => j < table.rows.width)
    .sort();
  const products = table.rows.gram(table.weights ?? new Float64Array(table.rows.count).fill(1), columns);
  for (let a = 0, at = 0; a < columns.length; a++) {
    for (let b = 0; b <= a; b++) products[at++] /= pooledRows * units[columns[a]] * units[columns[b]];
  }
  const carrier = carrying(gate, COLUMN_PRODUCTS, [shareOf(gate, products)]);
  return { carrier, geometry: () => denseGeometry(problem, correlations(carrier.totals()[0], columns)) };
}

type Correlation = (a: number, b: number) => number;

/** By column. One that was not summed, such as a gap between thresholds, correlates with no other. */
function correlations(triangle: Float64Array, columns: Int32Array): Correlation {
  const products = unpackTriangle(triangle, columns.length);
  const places = new Map(Array.from(columns, (j, a) => [j, a]));
  return (j, k) => {
    const [a, b] = [places.get(j), places.get(k)];
    if (j === k) return 1;
    if (a === undefined || b === undefined) return 0;
    return ((1 - SHRINK) * products[a][b]) / (Math.sqrt(products[a][a] * products[b][b]) || Infinity);
  };
}

/** How the blocks of two classes are coupled where each has its share of the rows; 1 if there is one block. */
function classCoupling({ cost, origin, intercepts, shifts }: Problem): Correlation {
  const { blocks = 1 } = cost.terms;
  if (!shifts) return () => 1;
  // Engines may round an exponential differently; 24 bits of it are the same on all.
  const odds = Array.from({ length: blocks }, (_, k) =>
    Math.fround(Math.exp(clamp(origin[intercepts[k]] ?? 0, -20, 20))),
  );
  const sum = odds.reduce((all, each) => all + each);
  const shares = odds.map((each) => each / sum);
  // With no reference class that would leave a common shift flat, so the diagonal stands for it.
  const isAnchored = shifts[0] === 'reference';
  return (k, l) => shares[k] * (Number(k === l) - (isAnchored ? shares[l] : 0));
}

function denseGeometry(problem: Problem, correlation: Correlation): Geometry {
  const { live, cost, penalty, residualUnit, predictorUnit } = problem;
  const { ridge, centring, rows } = cost.terms;
  const [factors, coupling] = [stepFactors(problem), classCoupling(problem)];
  // Of the loss's part of each typical curvature, which a ridge may leave to rounding.
  const roots = factors.map((factor, j) => Math.sqrt(Math.max(1 / factor - ridge[j], 0)));
  const entry = (j: number, k: number): number => {
    const [a, b] = [j % rows.width, k % rows.width];
    const ofLoss =
      roots[j] * roots[k] * correlation(a, b) * coupling((j - a) / rows.width, (k - b) / rows.width);
    return ofLoss + (j === k ? ridge[j] : 0) + (a === b ? (centring?.[a] ?? 0) : 0);
  };
  const matrix = Array.from(live, (j) => Float64Array.from(live, (k) => entry(j, k)));
  return new DenseGeometry(matrix, live, penalty, Math.sqrt(residualUnit * predictorUnit));
}
