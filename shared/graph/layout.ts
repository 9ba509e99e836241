import type { Edge } from './graph.ts';
import { spectrumOf, type Spectrum } from './spectrum.ts';
import { metropolisWeights } from './weights.ts';
import { routeAround, type Wish } from './wish.ts';

export interface Layout {
  edges: readonly Edge[];
  /** For each agent, the Metropolis weights of its neighbours in ascending order. */
  weights: number[][];
  spectrum: Spectrum;
}

/** Undefined if no connected graph avoids those pairs. */
export function layoutOf(wish: Wish): Layout | undefined {
  const graph = routeAround(wish);
  return graph && { edges: graph.edges, weights: metropolisWeights(graph), spectrum: spectrumOf(graph) };
}
