// Efron's partial likelihood of one site, as a function of its rows' predictors. Every pass is linear in the rows.
import type { Rows } from './kernels/rows.ts';
import type { Blocks } from './risk-blocks.ts';

/** Below this share of the risk that has passed through a set, what is left in it is rounding. */
const LEAST_LEFT = 1e-9;

/**
 * The risk sets at given predictors. Each is scaled by its own largest predictor: under one scale for all, a late
 * set of low risks would round to 0. The k-th of d tied events is set against the others at risk and 1 − k/d of the d.
 */
export class RiskSets {
  /** Minus the log partial likelihood. */
  readonly loss: number;
  /** By place in the order: weight × exp(predictor), in its block's scale. It is negative where a row leaves. */
  private readonly risks: Float64Array;
  /** By block, in its scale: the risk of its events, and that of the others at risk. */
  private readonly tied: Float64Array;
  private readonly others: Float64Array;
  /** The factor, at most 1, from the scale of the block before. It is 0 where a set starts anew. */
  private readonly shrink: Float64Array;
  private readonly meanWeight: Float64Array;
  /** The cumulative hazard before a block's time; its step there; and the part of that step which the events meet. */
  private readonly earlier: Float64Array;
  private readonly step: Float64Array;
  private readonly tiedStep: Float64Array;

  constructor(
    private readonly blocks: Blocks,
    private readonly predictors: Float64Array,
    private readonly weights?: Float64Array,
  ) {
    const { order, starts, leavers, events, isFresh } = blocks;
    const byBlock = (): Float64Array => new Float64Array(events.length);
    const risks = (this.risks = new Float64Array(order.length));
    [this.tied, this.others, this.shrink, this.meanWeight] = [byBlock(), byBlock(), byBlock(), byBlock()];
    [this.earlier, this.step, this.tiedStep] = [byBlock(), byBlock(), byBlock()];

    let loss = 0;
    for (let g = 0, top = -Infinity, atRisk = 0, left = 0; g < events.length; g++) {
      const end = starts[g + 1];
      if (isFresh[g]) top = -Infinity;
      const before = top;
      for (let at = starts[g]; at < end; at++) top = Math.max(top, predictors[order[at]]);
      this.shrink[g] = top === before ? 1 : Math.exp(before - top);
      let others = atRisk * this.shrink[g];
      left *= this.shrink[g];
      let tied = 0;
      let mass = 0;
      for (let at = starts[g]; at < end; at++) {
        const weight = weights ? weights[order[at]] : 1;
        const below = top - predictors[order[at]];
        risks[at] = weight * Math.exp(-below);
        if (at >= leavers[g] && at < events[g]) left -= risks[at] *= -1;
        if (at < events[g]) others += risks[at];
        else {
          tied += risks[at];
          mass += weight;
          loss += weight * below;
        }
      }
      others = Math.max(0, others);
      if (others + tied < LEAST_LEFT * left) loss = Infinity;
      const count = end - events[g];
      const mean = mass / count;
      for (let k = count; k > 0; k--) {
        const total = others + (k / count) * tied;
        loss += mean * Math.log(total);
        this.step[g] += mean / total;
        this.tiedStep[g] += (mean * (k / count)) / total;
      }
      this.others[g] = others;
      this.tied[g] = tied;
      this.meanWeight[g] = mean;
      atRisk = others + tied;
    }
    for (let g = events.length - 1; g > 0; g--)
      this.earlier[g - 1] = (this.earlier[g] + this.step[g]) * this.shrink[g];
    this.loss = loss;
  }

  /** The slope of the loss in each predictor: a row's expected events less its own, times its weight. */
  slopes(): Float64Array {
    const { risks, earlier, step, tiedStep, weights } = this;
    const { order, starts, events } = this.blocks;
    const slopes = new Float64Array(this.predictors.length);
    for (let g = 0; g < events.length; g++) {
      for (let at = starts[g]; at < events[g]; at++) slopes[order[at]] += risks[at] * (earlier[g] + step[g]);
      for (let at = events[g]; at < starts[g + 1]; at++)
        slopes[order[at]] = risks[at] * (earlier[g] + tiedStep[g]) - (weights ? weights[order[at]] : 1);
    }
    return slopes;
  }

  /** The Hessian in the predictors, times u. */
  curve(u: Float64Array): Float64Array {
    return this.deviations(u, 0);
  }

  /** Each row's part in the slope of the loss along u: minus its weighted score residual. */
  scores(u: Float64Array): Float64Array {
    return this.deviations(u, 1);
  }

  /** For each row, u less its mean in each risk set, summed over its expected events less `observed` × its own. */
  private deviations(u: Float64Array, observed: number): Float64Array {
    const { risks, others, tied, shrink, meanWeight, earlier, step, tiedStep, weights } = this;
    const { order, starts, events } = this.blocks;
    const [means, moved, tiedMoved] = [0, 1, 2].map(() => new Float64Array(events.length));
    for (let g = 0, ofOthers = 0; g < events.length; g++) {
      const count = starts[g + 1] - events[g];
      let ofTied = 0;
      ofOthers *= shrink[g];
      for (let at = starts[g]; at < events[g]; at++) ofOthers += risks[at] * u[order[at]];
      for (let at = events[g]; at < starts[g + 1]; at++) ofTied += risks[at] * u[order[at]];
      for (let k = count; k > 0; k--) {
        const total = others[g] + (k / count) * tied[g];
        const mean = (ofOthers + (k / count) * ofTied) / total;
        means[g] += mean / count;
        moved[g] += (meanWeight[g] * mean) / total;
        tiedMoved[g] += (meanWeight[g] * mean * (k / count)) / total;
      }
      ofOthers += ofTied;
    }
    const out = new Float64Array(u.length);
    for (let g = events.length - 1, sofar = 0; g >= 0; g--) {
      for (let at = starts[g]; at < starts[g + 1]; at++) {
        const i = order[at];
        out[i] +=
          at < events[g]
            ? risks[at] * (u[i] * (earlier[g] + step[g]) - sofar - moved[g])
            : risks[at] * (u[i] * (earlier[g] + tiedStep[g]) - sofar - tiedMoved[g]) -
              observed * (weights ? weights[i] : 1) * (u[i] - means[g]);
      }
      sofar = (sofar + moved[g]) * shrink[g];
    }
    return out;
  }

  /**
   * The Hessian on some columns as Σ c δ δᵀ with c ≥ 0, where δ is a row less the running mean of its risk set, as in
   * Welford's variance. Only a row that leaves has c < 0. Without entry times nothing cancels, so it stays positive semidefinite however far apart the risks are.
   */
  scatter(
    { values, stride }: Rows,
    columns: Int32Array,
    add: (c: number, delta: Float64Array) => void,
  ): void {
    const { risks, others, tied, shrink, meanWeight, earlier, step, tiedStep } = this;
    const { order, starts, events } = this.blocks;
    const [mean, tiedMean, delta] = [0, 1, 2].map(() => new Float64Array(columns.length));
    const join = (centre: Float64Array, mass: number, at: number, hazard: number): number => {
      if (risks[at] < 0 && mass + risks[at] <= 0) return 0;
      const share = mass === 0 ? 1 : risks[at] / (mass + risks[at]);
      for (let a = 0, start = order[at] * stride; a < delta.length; a++) {
        delta[a] = values[start + columns[a]] - centre[a];
        centre[a] += share * delta[a];
      }
      if (mass > 0) add(mass * share * hazard, delta);
      return mass + risks[at];
    };
    for (let g = 0; g < events.length; g++) {
      let mass = g > 0 ? (others[g - 1] + tied[g - 1]) * shrink[g] : 0;
      for (let at = starts[g]; at < events[g]; at++) mass = join(mean, mass, at, earlier[g] + step[g]);
      mass = 0;
      for (let at = events[g]; at < starts[g + 1]; at++)
        mass = join(tiedMean, mass, at, earlier[g] + tiedStep[g]);

      // What lies between the events' mean and the others'.
      const count = starts[g + 1] - events[g];
      const share = tied[g] / (others[g] + tied[g]);
      let between = others[g] * share * earlier[g];
      for (let k = count; k > 0; k--) {
        const total = others[g] + (k / count) * tied[g];
        between += meanWeight[g] * (others[g] / total) * (((k / count) * tied[g]) / total);
      }
      for (let a = 0; a < delta.length; a++) {
        delta[a] = tiedMean[a] - mean[a];
        mean[a] += share * delta[a];
      }
      add(between, delta);
    }
  }
}
