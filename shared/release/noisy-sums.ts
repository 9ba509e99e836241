import type { Accountant } from '#shared/privacy/accountant.ts';
import { noiseExcess, noiseSharers } from '#shared/privacy/shared-noise.ts';
import type { NoisyGate } from './gate.ts';
import { GUARDS, type Release } from './release.ts';

/** A number of releases that have been paid for. */
export interface Releases {
  /** The deviation of each total's noise, for a sensitivity of 1. */
  noise: number;
  /** @param sensitivity the greatest length by which one row can move the values */
  sum(release: Release, values: Float64Array, sensitivity: number): Promise<Float64Array>;
}

/** The one way in which numbers made from rows leave a site under differential privacy. */
export class NoisySums {
  private readonly peers: number;

  constructor(
    private readonly gate: NoisyGate,
    private readonly accountant: Accountant,
    private readonly colluders?: number,
  ) {
    this.peers = gate.seat.graph.size;
    gate.pass(GUARDS.budget);
  }

  /** The noise in one total of sensitivity 1 that took all the budget still left. */
  get leastNoise(): number {
    const { mu, remaining } = this.accountant;
    return noiseExcess(this.peers, this.colluders) / (mu * Math.sqrt(remaining));
  }

  get remaining(): number {
    return this.accountant.remaining;
  }

  /** Charges a share of the whole budget, to be spread evenly over some releases. */
  reserve(share: number, count = 1): Releases {
    const { gate, peers } = this;
    const own = this.accountant.charge(share, 1, count) / Math.sqrt(noiseSharers(peers, this.colluders));
    let left = count;
    return {
      noise: own * Math.sqrt(peers),
      async sum(release, values, sensitivity) {
        if (left-- <= 0) throw new RangeError('The privacy budget is overdrawn.');
        // In units of the sensitivity, a site's noise follows from the study and the roster, and from no total.
        const scaled = values.map((value) => value / sensitivity);
        const totals = await gate.sumWithNoise(release, scaled, own);
        return totals.map((total) => total * sensitivity);
      },
    };
  }
}
