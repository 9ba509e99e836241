import type { Share } from '#shared/network/shares.ts';
import { withSum, type Gate } from './gate.ts';
import type { Release } from './release.ts';

/** A gate whose next sum carries some more shares, which thus cost no exchange. */
export interface Carrier extends Gate {
  /** Of the carried shares. */
  totals(): Float64Array[];
}

export function carrying(gate: Gate, rider: Release, riding: readonly Share[]): Carrier {
  let carried: Float64Array[] | undefined;
  return {
    ...withSum(gate, async (release, shares) => {
      if (carried) return gate.sum(release, shares);
      const totals = await gate.sum([release, rider].flat(), [...shares, ...riding]);
      carried = totals.splice(shares.length);
      return totals;
    }),
    totals() {
      if (!carried) throw new TypeError(`No sum has carried the ${rider.id}`);
      return carried;
    },
  };
}
