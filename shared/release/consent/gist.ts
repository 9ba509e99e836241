import { buildTopology } from '#shared/graph/topologies.ts';
import { roundExposure } from '#shared/privacy/round-exposure.ts';
import { hasForm, namesValues, type Undertaking } from './undertaking.ts';

/** The few sentences that stand above the whole of the consent text. They name each way past the masks that the study opens. */
export function gistOf(undertaking: Undertaking): string {
  const { plan, releases, peers, topology } = undertaking;
  const { privacy, seed } = plan;
  if (privacy) {
    const trust = privacy.colluders === undefined ? '' : ', if the others add their part of the noise';
    return `No row leaves your site. Sums over your rows do, with noise${namesValues(undertaking) ? ', and the names of common categories' : ''}. What they tell of any one row is bounded by ε = ${privacy.epsilon}${trust}.`;
  }
  const names = namesValues(undertaking) ? ', and the names of your categories' : '';
  const isHeard =
    hasForm(undertaking, 'clear round') ||
    (hasForm(undertaking, 'round') &&
      (peers <= 2 || roundExposure(buildTopology(topology, peers, seed)).loneListeners > 0));
  return [
    `No row leaves your site. Masked sums over your rows do${names}.`,
    'Every peer learns the pooled totals and the model, which can give away a rare row.',
    peers <= 2 ? 'The other peer can work out your sums.' : 'Peers who work together can unmask your sums.',
    ...releases.map(({ gist }) => gist),
    isHeard && 'A neighbour may read your vector of each round unmasked.',
  ]
    .filter(Boolean)
    .join(' ');
}
