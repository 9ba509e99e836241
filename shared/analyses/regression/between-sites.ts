// How far a term's effect varies between the sites, and each site's own where the study shows them.
import { predictionOf, tauSquared } from '#shared/analyses/random-effects.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { mapped, waldOf, type Wald } from '#shared/model/estimate.ts';
import { rounded } from '#shared/model/format.ts';
import type { Heterogeneity } from '#shared/model/model.ts';
import { shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { BETWEEN_SITES, SITE_ESTIMATES } from './releases.ts';

/** Estimates are distances d from `centre`, in units of `size`. */
interface Tested {
  /** This site's inverse variance v, and v d. */
  own?: number[];
  /** The sum of v. */
  weight: number;
  q: number;
  sites: number;
  centre: number;
  size: number;
}

export async function betweenSites(
  gate: Gate,
  terms: readonly Tested[],
): Promise<Pick<Heterogeneity, 'tau2' | 'prediction'>[]> {
  if (terms.length === 0) return [];
  const sum = (part: (v: number, d: number, at: number) => number[]): Promise<Float64Array[]> =>
    gate.sum(
      BETWEEN_SITES,
      terms.map(({ own: [v, vd] = [0, 0] }, at) => shareOf(gate, part(v, v && vd / v, at), WIDE)),
    );
  const squares = await sum((v) => [v * v]);
  const tau2 = terms.map(({ q, sites, weight }, at) => tauSquared(q, sites, weight, squares[at][0]));
  const totals = await sum((v, d, at) => [1, d].map((value) => (value * v) / (1 + v * tau2[at])));
  return terms.map(({ sites, centre, size }, at) => {
    const [weight, first] = totals[at];
    const prediction = predictionOf(first / weight, tau2[at] + 1 / weight, sites);
    return {
      tau2: rounded(tau2[at] * size * size),
      prediction: mapped(prediction, (d) => centre + d * size),
    };
  });
}

/** By term, then by site. */
export async function estimatesBySite(
  gate: Gate,
  own: readonly (Wald | undefined)[],
): Promise<(Wald | null)[][]> {
  const { self, names } = gate.seat;
  const places = own.map((each) =>
    names.flatMap((_, site) => (site === self && each ? [each.estimate, each.standardError] : [0, 0])),
  );
  const totals = await gate.sum(
    SITE_ESTIMATES,
    places.map((values) => shareOf(gate, values, WIDE)),
  );
  return totals.map((all) =>
    names.map((_, site) => (all[2 * site + 1] > 0 ? waldOf(all[2 * site], all[2 * site + 1]) : null)),
  );
}
