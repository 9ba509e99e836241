import type { Graph } from '#shared/graph/graph.ts';
import type { Spectrum } from '#shared/graph/spectrum.ts';

/**
 * One end of a connection to a neighbour, for one epoch. Frames arrive whole, once and in order.
 * A link that breaks delivers nothing more: whoever made it ends the epoch.
 */
export interface Link {
  /** Neither side changes or transfers the frame afterwards: one array may go to several neighbours. */
  send(frame: Uint8Array): void;
  /** Sets the one receiver. Frames that arrived before are delivered to it first. */
  listen(receive: (frame: Uint8Array) => void): void;
}

/** An agent's place in an epoch. Agents count from 0, in the same order for all. */
export interface Seat {
  epoch: number;
  self: number;
  names: readonly string[];
  graph: Graph;
  /** The Metropolis weight of each neighbour, in ascending order of neighbour. */
  weights: readonly number[];
  spectrum: Spectrum;
}
