// Proportional odds: P(Y > k) = logistic(t − the first k gaps). The gaps follow the intercept among the coefficients.
import { allocateRows } from '#shared/optim/kernels/index.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import type { Loss } from '#shared/optim/loss.ts';
import type { Family } from './family.ts';
import { glm, sizeOf } from './glm.ts';
import { logistic, loss as binary } from './logistic.ts';

/**
 * The chance of a class is the product of up to three factors: a logistic one for being above the threshold below it,
 * one for being below the threshold above it, and 1 − exp(−gap) for the gap between those. The solver sees each as a
 * row, with one of these as its response. A table's row has exactly one of the first two.
 */
const [LOWEST, ABOVE, BELOW, GAP] = [0, 1, 2, 3];

const value = (part: number, t: number): number =>
  part !== GAP ? binary.value(Number(part === ABOVE), t) : t > 0 ? -Math.log(-Math.expm1(-t)) : Infinity;

const loss: Loss = {
  mean: binary.mean,
  link: binary.link,
  value,
  slope: (part, t) =>
    part !== GAP ? binary.mean(t) - Number(part === ABOVE) : t > 0 ? -1 / Math.expm1(t) : NaN,
  curvature: (t, part) => (part !== GAP ? binary.curvature(t, 0) : 0.25 / Math.sinh(t / 2) ** 2),
  curvatureBound: Infinity,
  fallsToward: (part) => (part === ABOVE || part === GAP ? 1 : -1),
  deviance: (part, t) => 2 * value(part, t),
};

const expansions = new WeakMap<Rows, { rows: Rows; sources: Int32Array }>();

function expand(table: Rows, gaps: number): { rows: Rows; sources: Int32Array } {
  const known = expansions.get(table);
  if (known) return known;
  const { width, stride, values, response } = table;
  const isInner = (y: number): boolean => y > 0 && y <= gaps;
  const rows = allocateRows(table.count + 2 * response.filter(isInner).length, width + gaps);
  const sources = new Int32Array(rows.count);
  let at = 0;
  const add = (i: number, part: number, gap: number): void => {
    const start = at * rows.stride;
    if (part === GAP) rows.values[start + width + gap] = 1;
    else {
      for (let j = 0; j < width; j++) rows.values[start + j] = values[i * stride + j];
      rows.values.fill(-1, start + width, start + width + gap);
      rows.offset[at] = table.offset[i];
    }
    rows.response[at] = part;
    sources[at++] = i;
  };
  response.forEach((y, i) => {
    add(i, y === 0 ? LOWEST : ABOVE, Math.max(0, y - 1));
    if (!isInner(y)) return;
    add(i, BELOW, y);
    add(i, GAP, y - 1);
  });
  rows.clusters = sources.map((i) => table.clusters?.[i] ?? i);
  expansions.set(table, { rows, sources });
  return { rows, sources };
}

export const ordinal: Family = {
  ...glm(loss),
  title: 'Ordinal regression',
  inR: 'polr',
  suits: 'For ordered classes',
  ratio: 'Odds ratio',
  target: 'classes',
  cannot: {
    privacy: 'the gradient in a threshold has no bound as its class grows rare',
    siteIntercepts: 'a site that lacks a class could not place its own thresholds',
    heterogeneity: 'a site can fit the model alone only if it holds every class',
  },
  ordered: {
    expand,
    nullModel(shares) {
      let above = 0;
      const logits = Array.from(shares.subarray(1).toReversed(), (share) =>
        binary.link((above += share)),
      ).reverse();
      // Engines may round a logarithm differently; 24 bits of it are the same on all.
      const w = logits.map((logit, k) => Math.fround(k === 0 ? logit : logits[k - 1] - logit));
      return { w, units: w.map((gap, k) => (k === 0 ? 1 : Math.sqrt(1 + (4 * shares[k]) / (gap * gap)))) };
    },
  },
  units: logistic.units,
  isExtreme: logistic.isExtreme,
  scoreSums({ response }, predictors, weights) {
    let [rows, mass, losses] = [0, 0, 0];
    response.forEach((part, i) => {
      const weight = weights?.[i] ?? 1;
      if (weight === 0) return;
      losses += weight * value(part, predictors[i]);
      if (part === LOWEST || part === ABOVE) [rows, mass] = [rows + 1, mass + weight];
    });
    return [rows, mass, losses];
  },
  scores: (sums) => ({ ...sizeOf(sums[0], sums[1]), loss: sums[2] / sums[1], deviance: 2 * sums[2] }),
};
