// Cochran's Q and I² for each term, from masked sums over the sites' own fits.
import { rareOwnTerms } from '#shared/design/counts/own-terms.ts';
import type { Design } from '#shared/design/design.ts';
import type { Sample } from '#shared/design/sample.ts';
import { toOwnUnits } from '#shared/design/scaling.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import type { Heterogeneity } from '#shared/model/model.ts';
import { countsShare, shareOf } from '#shared/network/shares.ts';
import type { Lane } from '#shared/analyses/analysis.ts';
import { SITE_CHOICE } from '#shared/release/declared/plan.ts';
import { isSmall } from '#shared/privacy/demands.ts';
import type { Problem } from '#shared/solvers/problem.ts';
import type { Binding } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';
import { betweenSites, estimatesBySite } from './between-sites.ts';
import { ownFitOf, type OwnFit } from './own-fit.ts';
import { chiSquaredP } from './p-values.ts';
import { ESTIMATING_SITES, OWN_ESTIMATES } from '#shared/analyses/regression/releases.ts';

/** Beyond this an estimate's weight or distance would not fit in a masked sum. */
const LARGEST = 1e40;

/** One site's sums are its estimate, and of two each has the other's. Two peers have been told so before Ready. */
const fewestSites = (peers: number, minimum: number): number => (minimum > 1 && peers > 2 ? 3 : 2);

/** The sums for Q and τ² are six equations, and each other site has two unknowns. */
const HIDDEN_AMONG = 5;

interface PooledFit {
  binding: Binding;
  sample: Sample;
  design: Design;
  problem: Problem;
  w: Float64Array;
}

/**
 * One sum counts the sites that have an estimate of each term. Where they are enough, another adds v, v d and v d²,
 * with v an estimate's inverse variance and d its distance from the pooled coefficient.
 */
export async function testHeterogeneity(
  { gate, ...lane }: Lane,
  study: Study,
  { binding, sample, design, problem, w }: PooledFit,
): Promise<{ heterogeneity: Record<string, Heterogeneity>; ownFit: OwnFit }> {
  const { terms, pooled, scaling } = design;
  const [minimum, isShown] = [lane.minimum() ?? 0, Boolean(study.siteEstimates) && lane.showsOwnResults];
  const { coefficients } = toOwnUnits(study, scaling, w);
  const rare = await rareOwnTerms(study, binding, sample, minimum);
  const ownFit = await ownFitOf(study, design, { minimum, rare, pooledFit: w });
  const own = new Map(Object.entries(ownFit.estimates));
  const sizes = terms.map((_, j) => problem.predictorUnit / (pooled.spreads[j] || Math.abs(pooled.means[j])));
  const parts = terms.map((term, j) => {
    const { estimate = NaN, standardError = NaN } = own.get(term) ?? {};
    const [v, d] = [(sizes[j] / standardError) ** 2, (estimate - coefficients[j]) / sizes[j]];
    const part = [v, v * d, v * d * d];
    return v > 1 / LARGEST && v * v < LARGEST && part.every((value) => Math.abs(value) < LARGEST)
      ? part
      : undefined;
  });
  const has = parts.map((part) => Number(part !== undefined));
  const [sites, hidden = sites] = await (study.siteEstimates
    ? gate.sum([ESTIMATING_SITES, SITE_CHOICE], [has, has.map((one) => (isShown ? 0 : one))].map(countsShare))
    : gate.sum(ESTIMATING_SITES, [countsShare(has)]));
  const fewest = fewestSites(gate.seat.graph.size, minimum);
  const tested = [...terms.keys()].filter((j) => sites[j] >= fewest);
  gate.pass(OWN_ESTIMATES.guard);
  const totals = await gate.sum(
    OWN_ESTIMATES,
    tested.map((j) => shareOf(gate, parts[j] ?? [0, 0, 0], WIDE)),
  );
  const tests = new Map(tested.map((j, at) => [j, cochran(totals[at], sites[j] - 1)]));
  const spread = tested.filter((j) => sites[j] >= 3 && !(minimum > 1 && isSmall(hidden[j], HIDDEN_AMONG)));
  const between = await betweenSites(
    gate,
    spread.map((j) => ({
      own: parts[j],
      weight: totals[tested.indexOf(j)][0],
      q: tests.get(j)!.q!,
      sites: sites[j],
      centre: coefficients[j],
      size: sizes[j],
    })),
  );
  const bySite = study.siteEstimates
    ? await estimatesBySite(
        gate,
        terms.map((term, j) => (isShown ? parts[j] && own.get(term) : undefined)),
      )
    : [];
  const byTerm = terms.map(
    (term, j) =>
      [
        term,
        {
          ...tests.get(j),
          sites: sites[j],
          ...between[spread.indexOf(j)],
          ...(bySite[j] && { bySite: bySite[j] }),
        },
      ] as const,
  );
  return { heterogeneity: Object.fromEntries(byTerm), ownFit };
}

function cochran([weight, first, second]: Float64Array, freedom: number): Omit<Heterogeneity, 'sites'> {
  const q = Math.max(0, second - (first * first) / weight);
  return { q, i2: Math.max(0, 1 - freedom / q), p: chiSquaredP(q, freedom) };
}
