import { distancesFrom, neighboursOf, type Graph } from './graph.ts';

/** Everyone in the core sends to everyone else in it, so it stays small. */
const MAX_CORE = 6;

/**
 * The route of a network-wide reduction. Values flow from the leaves to a core of mutual neighbours at the
 * graph's centre, whose members swap what they hold, and the result flows back.
 */
export interface Tree {
  core: number[];
  /** Each agent's neighbour towards the core; -1 in the core. */
  parents: number[];
  /** Each agent's hops to the core. */
  levels: number[];
  height: number;
  /** The exchanges that one reduction takes. */
  span: number;
}

export function spanningTree(graph: Graph): Tree {
  const neighbours = neighboursOf(graph);
  const around = (core: number[]): Omit<Tree, 'parents'> => {
    const levels = distancesFrom(neighbours, core);
    const height = Math.max(...levels);
    return { core, levels, height, span: 2 * height + (core.length > 1 ? 1 : 0) };
  };

  let best = around([0]);
  const consider = (core: number[]): void => {
    const candidate = around(core);
    if (candidate.span < best.span) best = candidate;
  };
  neighbours.forEach((_, agent) => consider([agent]));
  for (const edge of graph.edges) {
    // A span of 2 is beaten only if the core is the whole graph.
    if (best.span <= 2 && graph.size > MAX_CORE) break;
    const core = [...edge];
    consider([...core]);
    for (const next of neighbours[edge[0]]) {
      if (core.length === MAX_CORE || !core.every((member) => neighbours[next].includes(member))) continue;
      core.push(next);
      consider([...core]);
    }
  }

  const { levels } = best;
  const parents = neighbours.map((own, agent) => own.find((next) => levels[next] < levels[agent]) ?? -1);
  return { ...best, parents };
}
