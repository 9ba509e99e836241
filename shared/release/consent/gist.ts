import { buildTopology, type TopologyName } from '#shared/graph/topologies.ts';
import { roundExposure } from '#shared/privacy/round-exposure.ts';
import { namesValues } from '#shared/release/declared/conditions.ts';
import type { Study } from '#shared/study/study.ts';

/** The few sentences that stand above the whole of `describeDisclosure`. They name each way past the masks that the study opens. */
export function disclosureGist(study: Study, peers: number, topology: TopologyName): string {
  const { privacy, method, roundMasks, seed, crossValidation } = study;
  if (privacy) {
    const trust = privacy.colluders === undefined ? '' : ', if the others add their part of the noise';
    return `No row leaves this tab. Sums over your rows do, with noise${namesValues(study) ? ', and the names of common categories' : ''}. What they tell of any one row is bounded by ε = ${privacy.epsilon}${trust}.`;
  }
  const names = namesValues(study) ? ', and the names of your categories' : '';
  const isHeard =
    method !== 'newton' &&
    (!roundMasks || peers <= 2 || roundExposure(buildTopology(topology, peers, seed)).loneListeners > 0);
  return [
    `No row leaves this tab. Masked sums over your rows do${names}.`,
    'Every peer learns the pooled totals and the model, which can give away a rare row.',
    peers <= 2 ? 'The other peer can work out your sums.' : 'Peers who work together can unmask your sums.',
    crossValidation?.folds === 'sites' && 'Leaving out each site in turn shows your sums to every peer.',
    isHeard && 'A neighbour may read your vector of each round unmasked.',
  ]
    .filter(Boolean)
    .join(' ');
}
