import { distancesFrom, graphOf, neighboursOf, type Edge, type Graph } from './graph.ts';
import { spectrumOf, type Spectrum } from './spectrum.ts';
import { buildTopology, type TopologyName } from './topologies.ts';
import { metropolisWeights } from './weights.ts';

export interface Wish {
  size: number;
  topology: TopologyName;
  seed?: number;
  /** The topology's links, for whoever lacks the seed. */
  drawn?: readonly Edge[];
  /** Pairs that cannot connect. */
  avoid: readonly Edge[];
}

export interface Layout {
  edges: readonly Edge[];
  /** For each agent, the Metropolis weights of its neighbours in ascending order. */
  weights: number[][];
  spectrum: Spectrum;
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

/** Undefined if no connected graph avoids those pairs. */
export function layoutOf(wish: Wish): Layout | undefined {
  const graph = routeAround(wish);
  return graph && { edges: graph.edges, weights: metropolisWeights(graph), spectrum: spectrumOf(graph) };
}

/** Equal but for rounding, which engines may do differently in the spectrum. */
export function isSameLayout(a: Layout, b: Layout): boolean {
  const exact = ({ edges, weights }: Layout): string => JSON.stringify([edges, weights]);
  const isNear = (end: keyof Spectrum): boolean => Math.abs(a.spectrum[end] - b.spectrum[end]) < 1e-9;
  return exact(a) === exact(b) && isNear('sigmaMax') && isNear('sigmaMin');
}
