import { toleratedColluders } from '#shared/masking/partners.ts';
import { shareOf, type Network } from '#shared/network/network.ts';
import type { Accountant } from './accountant.ts';
import { addNoise } from './noise.ts';

/**
 * How many peers' noise makes up the whole. Colluders know their own, so the others must supply it all. Where so
 * many could lift the masks, or none are stated, each site adds all of it.
 */
export function noiseSharers(peers: number, colluders?: number): number {
  return colluders === undefined || colluders > toleratedColluders(peers) ? 1 : peers - colluders;
}

/** The noise in a total, as a multiple of what the guarantee needs. */
export const noiseExcess = (peers: number, colluders?: number): number =>
  Math.sqrt(peers / noiseSharers(peers, colluders));

/** A number of releases that have been paid for. */
export interface Releases {
  /** The deviation of each total's noise, for a sensitivity of 1. */
  noise: number;
  /** @param sensitivity the greatest length by which one row can move the values */
  sum(topic: string, values: Float64Array, sensitivity: number): Promise<Float64Array>;
}

/** The one way in which numbers made from rows leave a site under differential privacy. */
export class NoisySums {
  private readonly peers: number;

  constructor(
    private readonly network: Network,
    private readonly accountant: Accountant,
    private readonly colluders?: number,
  ) {
    this.peers = network.seat.graph.size;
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
    const { network, peers } = this;
    const own = this.accountant.charge(share, 1, count) / Math.sqrt(noiseSharers(peers, this.colluders));
    let left = count;
    return {
      noise: own * Math.sqrt(peers),
      async sum(topic, values, sensitivity) {
        if (left-- <= 0) throw new RangeError('The privacy budget is overdrawn.');
        // In units of the sensitivity, a site's noise follows from the study and the roster, and from no total.
        const scaled = values.map((value) => value / sensitivity);
        const [totals] = await network.sum(topic, [shareOf(network, addNoise(scaled, own))]);
        return totals.map((total) => total * sensitivity);
      },
    };
  }
}
