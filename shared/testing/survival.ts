// Survival data, and the truth that Cox tests compare with: Efron's likelihood from its definition. It shares no code with the product.
import { seededRandom } from '#shared/random.ts';
import { drawSample, tableOf } from './tables.ts';

export interface Person {
  x: number[];
  time: number;
  event: number;
  weight?: number;
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const dot = (a: number[], b: number[]) => sum(a.map((value, j) => value * b[j]));

/** Sites of unlike baselines. Times are whole multiples of 1 / `ticks`, so few ticks make heavy ties. */
export function drawSites(
  seed: number,
  sizes: number[],
  columns: number,
  ticks = 3,
  correlation = 0.5,
): Person[][] {
  const { x, y } = drawSample(seed, sum(sizes), columns, 'squared', correlation);
  const random = seededRandom(seed + 1);
  let row = 0;
  return sizes.map((size, site) =>
    Array.from({ length: size }, () => ({
      x: x[row],
      time: Math.floor(-ticks * Math.log(1 - random()) * Math.exp(site / 4 - y[row++] / 3)) / ticks,
      event: Number(random() < 0.7),
    })),
  );
}

/** With columns `y` for the time, `event`, `weight`, `x1`, `x2`, … */
export const tablesOf = (sites: Person[][]) =>
  sites.map((people, site) =>
    tableOf(`site ${site + 1}`, {
      y: people.map(({ time }) => time),
      event: people.map(({ event }) => event),
      ...(people[0].weight !== undefined && { weight: people.map(({ weight }) => weight!) }),
      ...Object.fromEntries(people[0].x.map((_, j) => [`x${j + 1}`, people.map(({ x }) => x[j])])),
    }),
  );

/** Minus the log partial likelihood with its derivatives, and each row's part in the gradient. */
export function efron(sites: Person[][], beta: number[]) {
  const zeros = () => beta.map(() => 0);
  const result = { loss: 0, gradient: zeros(), hessian: beta.map(zeros), scores: [] as number[][] };
  for (const people of sites) {
    const rows = people.map(({ weight = 1, ...rest }) => ({
      ...rest,
      weight,
      t: dot(rest.x, beta),
      score: zeros(),
    }));
    for (const now of new Set(rows.flatMap(({ time, event }) => (event ? time : [])))) {
      const atRisk = rows.filter(({ time }) => time >= now);
      const tied = atRisk.filter(({ time, event }) => event && time === now);
      const mean = sum(tied.map(({ weight }) => weight)) / tied.length;
      const top = Math.max(...atRisk.map(({ t }) => t));
      for (let k = 0; k < tied.length; k++) {
        const risks = atRisk.map(
          ({ weight, t, time, event }) =>
            weight * Math.exp(t - top) * (event && time === now ? 1 - k / tied.length : 1),
        );
        const total = sum(risks);
        const centre = beta.map(
          (_, j) => atRisk.reduce((sofar, { x }, i) => sofar + risks[i] * x[j], 0) / total,
        );
        result.loss += mean * (Math.log(total) + top) - tied[k].weight * tied[k].t;
        atRisk.forEach(({ x, score, weight, time, event }, i) => {
          const expected = (mean * risks[i]) / total;
          const observed = event && time === now ? weight / tied.length : 0;
          for (let a = 0; a < x.length; a++) {
            score[a] += (expected - observed) * (x[a] - centre[a]);
            for (let b = 0; b < x.length; b++)
              result.hessian[a][b] += expected * (x[a] - centre[a]) * (x[b] - centre[b]);
          }
        });
      }
    }
    result.scores.push(...rows.map(({ score }) => score));
  }
  result.gradient = beta.map((_, j) => sum(result.scores.map((score) => score[j])));
  return result;
}

/** Damped Newton steps on the pooled rows, each by coordinate descent. */
export function pooledCox(
  sites: Person[][],
  options: {
    l1?: number;
    l2?: number;
    lower?: number | null;
    upper?: number | null;
    standardize?: boolean;
  } = {},
) {
  const { l1 = 0, l2 = 0, standardize = true } = options;
  const all = sites.flat();
  const mass = sum(all.map(({ weight = 1 }) => weight));
  const average = (of: (x: number[]) => number) => sum(all.map(({ x, weight = 1 }) => weight * of(x))) / mass;
  const means = all[0].x.map((_, j) => average((x) => x[j]));
  const spreads = means.map((mean, j) => Math.sqrt(average((x) => (x[j] - mean) ** 2)));
  const scales = spreads.map((spread) => (standardize ? spread : 1));
  let beta = means.map(() => 0);
  for (let step = 0; step < 100; step++) {
    const { gradient, hessian } = efron(sites, beta);
    const next = [...beta];
    for (let sweep = 0; sweep < 500; sweep++) {
      next.forEach((_, j) => {
        const slope = hessian[j].reduce(
          (sofar, entry, k) => sofar + entry * (next[k] - beta[k]),
          gradient[j],
        );
        const z = (hessian[j][j] * next[j] - slope) / mass;
        const shrunk = Math.sign(z) * Math.max(0, Math.abs(z) - l1 * scales[j]);
        const free = shrunk / (hessian[j][j] / mass + l2 * scales[j] ** 2);
        next[j] = Math.min(Math.max(free, options.lower ?? -Infinity), options.upper ?? Infinity) + 0;
      });
    }
    const reach = Math.hypot(...next.map((value, j) => (value - beta[j]) * spreads[j]));
    if (reach < 1e-9) return { coefficients: next, means, spreads };
    beta = reach > 1 ? next.map((value, j) => beta[j] + (value - beta[j]) / reach) : next;
  }
  throw new Error('The pooled solver did not converge.');
}
