// One site's part of the score and information for adding x × g(t) to a Cox model, with Efron's ties.
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { ties, type FollowUp } from './follow-up.ts';
import { walkSurvival } from './kaplan-meier.ts';

export interface SchoenfeldSums {
  /** Σ g × the Schoenfeld residual */
  score: Float64Array;
  /** Σ V, Σ g V and Σ g² V, with V the covariance of x in an event's risk set. Lower triangles, row by row. */
  information: Float64Array[];
}

/**
 * g for each row: the site's own Kaplan–Meier estimate, unweighted as in `cox.zph`. It is centred on the site's own
 * events, or an effect that differs between sites would pass for one that changes with time.
 */
function timeScale(rows: FollowUp): Float64Array {
  const g = new Float64Array(rows.predictors.length);
  let [sum, count] = [0, 0];
  walkSurvival({ ...rows, weights: undefined }, (group, before) => {
    for (const row of group) {
      g[row] = 1 - before;
      sum += rows.events[row] * g[row];
      count += rows.events[row];
    }
  });
  return g.map((value) => value - sum / Math.max(1, count));
}

const logSum = (a: number, b: number): number => Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));

/** Rows weighted by their risk. It holds no raw sums, so nothing overflows or cancels. */
class RiskSet {
  logRisk = -Infinity;
  readonly mean: Float64Array;
  readonly covariance: Float64Array;
  private readonly apart: Float64Array;

  constructor(width: number) {
    [this.mean, this.apart] = [new Float64Array(width), new Float64Array(width)];
    this.covariance = new Float64Array((width * (width + 1)) / 2);
  }

  /** Takes in a row, or with its covariance another set. */
  add(logRisk: number, x: Float64Array, spread?: Float64Array): void {
    const { mean, covariance, apart } = this;
    if (this.logRisk === -Infinity) {
      this.logRisk = logRisk;
      mean.set(x);
      if (spread) covariance.set(spread);
      else covariance.fill(0);
      return;
    }
    const share = 1 / (1 + Math.exp(this.logRisk - logRisk));
    this.logRisk = logSum(this.logRisk, logRisk);
    for (let a = 0, at = 0; a < mean.length; a++) {
      apart[a] = x[a] - mean[a];
      mean[a] += share * apart[a];
      const by = share * apart[a];
      for (let b = 0; b <= a; b++, at++)
        covariance[at] = (1 - share) * (covariance[at] + by * apart[b]) + (spread ? share * spread[at] : 0);
    }
  }
}

export function schoenfeldSums(
  rows: FollowUp,
  { values, stride }: Rows,
  columns: Int32Array,
): SchoenfeldSums {
  const { events, predictors, weights } = rows;
  const width = columns.length;
  const g = timeScale(rows);
  const [outlasting, ending] = [new RiskSet(width), new RiskSet(width)];
  const [score, x, apart] = [0, 1, 2].map(() => new Float64Array(width));
  const [plain, once, twice] = [0, 1, 2].map(() => ending.covariance.slice());

  for (const group of ties(rows, 'latest')) {
    const time = g[group[0]];
    let [count, mass] = [0, 0];
    ending.logRisk = -Infinity;
    for (const row of group) {
      const weight = weights?.[row] ?? 1;
      for (let a = 0; a < width; a++) x[a] = values[row * stride + columns[a]];
      (events[row] ? ending : outlasting).add(predictors[row] + Math.log(weight), x);
      if (!events[row]) continue;
      count++;
      mass += weight;
      for (let a = 0; a < width; a++) score[a] += time * weight * x[a];
    }
    if (count === 0) continue;

    // Each of Efron's risk sets is a mixture of the two sets, so only their shares need a loop over the ties.
    let [share, mixed] = [0, 0];
    const odds = Math.exp(outlasting.logRisk - ending.logRisk);
    for (let left = count; left > 0; left--) {
      const part = 1 / (1 + (odds * count) / left);
      share += (mass / count) * part;
      mixed += (mass / count) * part * (1 - part);
    }
    for (let a = 0, at = 0; a < width; a++) {
      apart[a] = ending.mean[a] - outlasting.mean[a];
      score[a] -= time * (mass * outlasting.mean[a] + share * apart[a]);
      for (let b = 0; b <= a; b++, at++) {
        const v =
          (mass - share) * outlasting.covariance[at] +
          share * ending.covariance[at] +
          mixed * apart[a] * apart[b];
        plain[at] += v;
        once[at] += time * v;
        twice[at] += time * time * v;
      }
    }
    outlasting.add(ending.logRisk, ending.mean, ending.covariance);
  }
  return { score, information: [plain, once, twice] };
}
