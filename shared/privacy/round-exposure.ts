import { neighboursOf, type Graph } from '#shared/graph/graph.ts';
import { partnerCount } from '#shared/masking/partners.ts';

/** What masked rounds leave open on a graph, for the worst seat: a peer does not choose its own. */
export interface RoundExposure {
  /** The peers with one link, each of which hears its neighbour unmasked. */
  loneListeners: number;
  /** The fewest vectors in the sum that any peer receives. */
  fewestLinks: number;
  /** The smallest group that holds a round message and all of its masks. */
  unmaskers: number;
  /** Then all receive one total less their own part, so comparing sums adds nothing. */
  isComplete: boolean;
}

export function roundExposure(graph: Graph): RoundExposure {
  const links = neighboursOf(graph).map(({ length }) => length);
  const fewestLinks = Math.min(...links);
  return {
    loneListeners: links.filter((count) => count === 1).length,
    fewestLinks,
    // The receiver, and the sender's partners among the receiver's other neighbours.
    unmaskers: 1 + partnerCount(fewestLinks),
    isComplete: fewestLinks === graph.size - 1,
  };
}
