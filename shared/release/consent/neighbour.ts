// The consent text: what a neighbour learns beyond the totals.
import { buildTopology, type TopologyName } from '#shared/graph/topologies.ts';
import { roundExposure } from '#shared/privacy/round-exposure.ts';
import { hasForm, namesValues, type Undertaking } from './undertaking.ts';

function masksHide(peers: number, topology: TopologyName, seed: number): string {
  if (peers <= 2) return 'Your vector, unmasked: with two peers there is no other to hide it among.';
  const { loneListeners, fewestLinks, unmaskers, isComplete } = roundExposure(
    buildTopology(topology, peers, seed),
  );
  const here = `With ${peers} peers on the “${topology}” topology`;
  if (loneListeners > 0) {
    return `Perhaps your vector, unmasked. ${here}, ${loneListeners} ${loneListeners > 1 ? 'have' : 'has'} one link, and such a peer hears its neighbour in the clear. The rest get sums, which many rounds may let them tell apart. The graph changes with the peers.`;
  }
  const now = isComplete
    ? `only the sum of all the others’ vectors. It takes ${unmaskers} peers together to unmask yours.`
    : `only a weighted sum of ${fewestLinks} or more vectors. ${unmaskers} peers together can unmask one, and over many rounds even a single peer may tell them apart.`;
  return `${here}, ${now} If peers come, go or cannot connect, the graph changes and may hide less: a neighbour left with one link hears you in the clear.`;
}

function solverShows(undertaking: Undertaking): string {
  const { plan, peers, topology } = undertaking;
  if (plan.privacy) return 'A private fit sends only masked sums, with noise.';
  if (hasForm(undertaking, 'clear round')) return 'Your vector of every round, in the clear.';
  return hasForm(undertaking, 'round')
    ? masksHide(peers, topology, plan.seed)
    : 'There are no rounds, only masked sums.';
}

export function neighbourLearns(undertaking: Undertaking): string {
  const levels = namesValues(undertaking) ? ', and which levels or classes you name' : '';
  return `Your network address, unless the server relays all links${levels}. ${solverShows(undertaking)}`;
}
