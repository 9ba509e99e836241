// One site's part of the score and information for adding x × g(t) to a Cox model, with Efron's ties.
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { lateEntrants, ties, type FollowUp } from './follow-up.ts';
import { walkSurvival } from './kaplan-meier.ts';

export interface SchoenfeldSums {
  /** Σ g × the Schoenfeld residual */
  score: Float64Array;
  /** Σ V, Σ g V and Σ g² V, with V the covariance of x in an event's risk set. Lower triangles, row by row. */
  information: Float64Array[];
}

/**
 * g for each row: its stratum's own Kaplan–Meier estimate, unweighted as in `cox.zph`. It is centred on the stratum's
 * events, or an effect that differs between strata would pass for one that changes with time.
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

/** Rows weighted by their risk. It holds no raw sums, so nothing overflows, and only a row that leaves can cancel. */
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
    const { mean, covariance } = this;
    if (this.logRisk === -Infinity) {
      this.logRisk = logRisk;
      mean.set(x);
      if (spread) covariance.set(spread);
      else covariance.fill(0);
      return;
    }
    const share = 1 / (1 + Math.exp(this.logRisk - logRisk));
    this.logRisk = logSum(this.logRisk, logRisk);
    this.mix(share, x, spread);
  }

  remove(logRisk: number, x: Float64Array, isLast: boolean): void {
    const part = isLast ? 1 : Math.min(1, Math.exp(logRisk - this.logRisk));
    this.logRisk += Math.log1p(-part);
    if (part < 1) this.mix(part / (part - 1), x);
  }

  private mix(share: number, x: Float64Array, spread?: Float64Array): void {
    const { mean, covariance, apart } = this;
    for (let a = 0, at = 0; a < mean.length; a++) {
      apart[a] = x[a] - mean[a];
      mean[a] += share * apart[a];
      const by = share * apart[a];
      for (let b = 0; b <= a; b++, at++)
        covariance[at] = (1 - share) * (covariance[at] + by * apart[b]) + (spread ? share * spread[at] : 0);
    }
  }
}

export function schoenfeldSums(strata: readonly Stratum[], rows: Rows, columns: Int32Array): SchoenfeldSums {
  const size = (columns.length * (columns.length + 1)) / 2;
  const sums = {
    score: new Float64Array(columns.length),
    information: [0, 1, 2].map(() => new Float64Array(size)),
  };
  for (const stratum of strata) addStratum(stratum, rows, columns, sums);
  return sums;
}

type Stratum = FollowUp & { places?: number[] };

function addStratum(
  rows: Stratum,
  { values, stride }: Rows,
  columns: Int32Array,
  { score, information: [plain, once, twice] }: SchoenfeldSums,
): void {
  const { events, predictors, weights, places } = rows;
  const width = columns.length;
  const g = timeScale(rows);
  const [outlasting, ending] = [new RiskSet(width), new RiskSet(width)];
  const [x, apart] = [0, 1].map(() => new Float64Array(width));
  const read = (row: number): number => {
    for (let a = 0; a < width; a++) x[a] = values[(places?.[row] ?? row) * stride + columns[a]];
    return predictors[row] + Math.log(weights?.[row] ?? 1);
  };
  const absentAt = lateEntrants(rows);
  let atRisk = 0;

  for (const group of ties(rows, 'latest')) {
    const time = g[group[0]];
    let [count, mass] = [0, 0];
    ending.logRisk = -Infinity;
    for (const row of absentAt(rows.times[group[0]])) outlasting.remove(read(row), x, --atRisk === 0);
    atRisk += group.length;
    for (const row of group) {
      const weight = weights?.[row] ?? 1;
      (events[row] ? ending : outlasting).add(read(row), x);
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
}
