import { distancesFrom, graphOf, neighboursOf, type Edge, type Graph } from './graph.ts';
import { buildTopology, type TopologyName } from './topologies.ts';

export interface Wish {
  size: number;
  topology: TopologyName;
  seed?: number;
  /** The topology's links, for whoever lacks the seed. */
  drawn?: readonly Edge[];
  /** Pairs that cannot connect. */
  avoid: readonly Edge[];
}

/** The topology without the avoided pairs, with other links added where it would fall apart. */
export function routeAround({ size, topology, seed, drawn, avoid }: Wish): Graph | undefined {
  const avoided = new Set(graphOf(size, avoid).edges.map(String));
  const isAllowed = (edge: Edge): boolean => !avoided.has(String(edge));
  const edges = (drawn ? graphOf(size, drawn) : buildTopology(topology, size, seed)).edges.filter(isAllowed);
  for (;;) {
    const graph = graphOf(size, edges);
    const reached = distancesFrom(neighboursOf(graph), [0]).map(Number.isFinite);
    if (reached.every(Boolean)) return graph;
    const bridge = buildTopology('complete', size).edges.find(
      (edge) => reached[edge[0]] !== reached[edge[1]] && isAllowed(edge),
    );
    if (!bridge) return undefined;
    edges.push(bridge);
  }
}
