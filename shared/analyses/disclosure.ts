// The consent text of a whole plan.
import type { TopologyName } from '#shared/graph/topologies.ts';
import { isOneStudy, type Plan } from '#shared/plan/plan.ts';
import { fewestPeers } from '#shared/privacy/company.ts';
import { minimumOf, type Demands } from '#shared/privacy/demands.ts';
import { consentText, type Disclosure } from '#shared/release/consent/consent.ts';
import { PLAN_RELEASES } from '#shared/release/declared/plan.ts';
import { declare, merged, type Declared } from '#shared/release/release.ts';
import { analysesOf } from './index.ts';

export type { Disclosure };

/** All that a run of this plan may send, each release once. */
export function releasesOf(plan: Plan, peers: number): Declared[] {
  const whole = declare(PLAN_RELEASES, { plan, keepsFlow: !isOneStudy(plan) });
  const byAnalysis = analysesOf(plan).flatMap(({ analysis, spec }) => analysis.releases(spec, peers));
  return merged([...whole, ...byAnalysis]);
}

/** @param fewest the floor of a consent that was already given */
export function describeDisclosure(
  proposed: Plan,
  peers: number,
  topology: TopologyName,
  fewest = fewestPeers(proposed, peers),
  demands: Demands = {},
): Disclosure {
  const plan = { ...proposed, minCount: proposed.privacy ? null : minimumOf(proposed, demands.minCount) };
  return consentText({ plan, releases: releasesOf(plan, peers), peers, topology }, fewest, demands);
}
