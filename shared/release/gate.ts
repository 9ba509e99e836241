// All that the statistics can see of the network. Each call names the release that it sends.
import { spectrumOf } from '#shared/graph/spectrum.ts';
import type { Seat } from '#shared/network/link.ts';
import type { Mixing } from '#shared/network/round-codecs.ts';
import type { Share } from '#shared/network/shares.ts';
import type { Guard, Release } from './release.ts';

export interface Gate {
  readonly seat: Seat;
  /** Masked sums, which travel together. Every agent gets the same bytes, and none sees another's share. */
  sum(release: Release | readonly Release[], shares: readonly Share[]): Promise<Float64Array[]>;
  /** Throws as `sum` would, for a share that is to travel in another's sum. */
  admit(release: Release): void;
  /** For the code that has just made the check. */
  pass(guard: Guard): void;
  /** Resolves when whoever runs the agent lets it take another step. In lock step, to hold one is to hold all. */
  turn(): Promise<void> | undefined;
}

/** A gate that also runs rounds among neighbours. */
export interface RoundGate extends Gate {
  /** The exchanges that one sum takes. */
  readonly span: number;
  /** In the last round: how far this agent's vector was from its neighbours' weighted mean, relative to its length. */
  readonly disagreement: number;
  /** One round: one vector to each neighbour. */
  exchange(release: Release, mixing: Mixing): Promise<Float64Array>;
  /** As `sum`, but carried by the next `span` rounds. The result gives the totals from then on. One at a time. */
  sumAlong(release: Release | readonly Release[], shares: readonly Share[]): () => Float64Array[] | undefined;
}

/** A noisy release can leave in no other way. */
export interface NoisyGate extends Gate {
  sumWithNoise(release: Release, values: Float64Array, deviation: number): Promise<Float64Array>;
}

/** Another gate with its own way to sum. */
export const withSum = (gate: Gate, sum: Gate['sum']): Gate => ({
  seat: gate.seat,
  sum,
  admit: (release) => gate.admit(release),
  pass: (guard) => gate.pass(guard),
  turn: () => gate.turn(),
});

/** For an agent that fits its own rows alone. Nothing leaves, so nothing is refused. */
export function closedGate(): Gate {
  const graph = { size: 1, edges: [] };
  return {
    seat: { epoch: 0, self: 0, names: [''], graph, weights: [], spectrum: spectrumOf(graph) },
    sum: async (_, shares) => shares.map(({ words, read }) => read(words)),
    admit() {},
    pass() {},
    turn: () => undefined,
  };
}
