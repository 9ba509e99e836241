import { RunError } from '#shared/errors.ts';
import { neighboursOf } from '#shared/graph/graph.ts';
import { spectrumOf } from '#shared/graph/spectrum.ts';
import { addWords, decode, encode, FINE, type Format } from '#shared/masking/fixed-point.ts';
import type { Masks } from '#shared/masking/masks.ts';
import { bytesOf, FrameError, readWords } from '#shared/protocol/frame.ts';
import type { Seat } from './link.ts';
import type { Mailbox } from './mailbox.ts';
import type { Reducer } from './reducer.ts';
import { Rider } from './rider.ts';
import { clearRound, disagreementOf, maskedRounds, type Mixing, type RoundCodec } from './round-codecs.ts';

/** An agent's part of a network sum, and how to read the total. */
export interface Share {
  words: Uint32Array;
  read(total: Uint32Array): Float64Array;
}

/** The peers, as far as they can add numbers up. */
export interface Network {
  readonly seat: Seat;
  /** Masked sums, which travel together. Every agent gets the same bytes, and none sees another's share. */
  sum(topic: string, shares: readonly Share[]): Promise<Float64Array[]>;
  /** Resolves when whoever runs the agent lets it take another step. In lock step, to hold one is to hold all. */
  turn(): Promise<void> | undefined;
}

/** A network that also runs rounds among neighbours. */
export interface RoundNetwork extends Network {
  /** The exchanges that one sum takes. */
  readonly span: number;
  /** In the last round: how far this agent's vector was from its neighbours' weighted mean, relative to its length. */
  readonly disagreement: number;
  /** One round: one vector to each neighbour. */
  exchange(mixing: Mixing): Promise<Float64Array>;
  /** As `sum`, but carried by the next `span` rounds. The result gives the totals from then on. One at a time. */
  sumAlong(topic: string, shares: readonly Share[]): () => Float64Array[] | undefined;
}

/** @param unit a size that all agents know and that is typical of the values, which travel as multiples of it */
export function shareOf(network: Network, values: ArrayLike<number>, format: Format = FINE, unit = 1): Share {
  const peers = network.seat.graph.size;
  return {
    words: encode(unit === 1 ? values : Float64Array.from(values, (value) => value / unit), format, peers),
    read(total) {
      const sums = decode(total, format, peers);
      return unit === 1 ? sums : sums.map((value) => value * unit);
    },
  };
}

/** Small counts, a word each. */
export const countsShare = (counts: ArrayLike<number>): Share => ({
  words: Uint32Array.from(counts),
  read: (total) => Float64Array.from(total),
});

/** Some shares as one masked message. */
interface Bundle {
  topic: string;
  words: Uint32Array;
  read(total: Uint32Array): Float64Array[];
  show(words: Uint32Array, isTotal: boolean): number[];
}

const damaged = (what: string): RunError =>
  new RunError(`The masked ${what} did not add up: a peer sent a damaged share. Run again.`);

export class LinkedNetwork implements RoundNetwork {
  readonly span: number;
  disagreement = 0;
  private readonly neighbours: number[];
  private readonly codecOf: (mixing: Mixing) => RoundCodec;
  private riding?: { rider: Rider; bundle: Bundle };

  constructor(
    readonly seat: Seat,
    private readonly mailbox: Mailbox,
    private readonly reducer: Reducer,
    private readonly masks: Masks,
    masksRounds: boolean,
    private readonly gate?: () => Promise<void> | undefined,
  ) {
    this.span = reducer.tree.span;
    this.neighbours = neighboursOf(seat.graph)[seat.self];
    this.codecOf = masksRounds ? maskedRounds(seat, masks) : clearRound;
  }

  turn(): Promise<void> | undefined {
    const held = this.gate?.();
    return held && this.mailbox.wait(held);
  }

  async exchange(mixing: Mixing): Promise<Float64Array> {
    const { mailbox, neighbours, riding } = this;
    const held = this.turn();
    if (held) await held;
    const codec = this.codecOf(mixing);
    neighbours.forEach((to, s) => this.sendRound(to, mixing, codec.payloads[s]));
    for (const from of neighbours) {
      const rider = riding?.rider.leg(from, this.seat.self) && riding.rider;
      await mailbox.receive(from, 'round', (payload) => {
        const cut = codec.payloads[0].length;
        const due = cut + (rider?.words.byteLength ?? 0);
        if (payload.length !== due) throw new FrameError(`${payload.length} bytes where ${due} were due`);
        codec.accept(payload.subarray(0, cut));
        rider?.take(from, readWords(payload.subarray(cut), rider.words.length));
      });
    }
    riding?.rider.endRound();
    mailbox.round += 1;
    const mixed = codec.result();
    if (!mixed) throw damaged('round');
    this.disagreement = disagreementOf(mixing, mixed);
    return mixed;
  }

  async sum(topic: string, shares: readonly Share[]): Promise<Float64Array[]> {
    const { words, read, show } = this.bundle(topic, shares);
    const total = await this.reducer.reduce<Uint32Array>(words, {
      topic,
      up: 'sum',
      down: 'total',
      merge(held, arrived) {
        addWords(held, arrived);
        return held;
      },
      write: bytesOf,
      read: (payload) => readWords(payload, words.length),
      show,
    });
    return read(total);
  }

  sumAlong(topic: string, shares: readonly Share[]): () => Float64Array[] | undefined {
    const bundle = this.bundle(topic, shares);
    const rider = new Rider(this.reducer.tree, this.seat.self, bundle.words);
    this.riding = { rider, bundle };
    return () => (rider.hasArrived ? bundle.read(rider.words) : undefined);
  }

  private sendRound(to: number, { vector, sizes }: Mixing, payload: Uint8Array): void {
    const wire = this.codecOf === clearRound ? undefined : () => [...readWords(payload, payload.length / 4)];
    const letter = {
      kind: 'round',
      topic: 'the method’s vector',
      payload,
      values: () => [...vector],
      wire,
      sizes,
    } as const;
    const kind = this.riding?.rider.leg(this.seat.self, to);
    if (!this.riding || !kind) return this.mailbox.send([to], letter);
    const { topic, words, show } = this.riding.bundle;
    this.mailbox.send([to], letter, {
      kind,
      topic,
      payload: bytesOf(words),
      values: () => show(words, kind === 'total'),
    });
  }

  private bundle(topic: string, shares: readonly Share[]): Bundle {
    const starts = [0];
    for (const { words } of shares) starts.push(starts[starts.length - 1] + words.length);
    const length = starts[shares.length];
    // The last word counts the agents. It comes out right only if every mask met its partner.
    const words = new Uint32Array(length + 1);
    shares.forEach((share, i) => words.set(share.words, starts[i]));
    words[length] = 1;
    this.masks.hide(words);
    const read = (total: Uint32Array): Float64Array[] => {
      if (total[length] !== this.seat.graph.size) throw damaged(`sum of ${topic}`);
      return shares.map((share, i) => share.read(total.subarray(starts[i], starts[i + 1])));
    };
    const show: Bundle['show'] = (held, isTotal) =>
      isTotal ? read(held).flatMap((part) => [...part]) : [...held];
    return { topic, words, read, show };
  }
}

/** For an agent that fits its own rows alone. */
export function loneNetwork(): Network {
  const graph = { size: 1, edges: [] };
  return {
    seat: { epoch: 0, self: 0, names: [''], graph, weights: [], spectrum: spectrumOf(graph) },
    sum: async (_, shares) => shares.map(({ words, read }) => read(words)),
    turn: () => undefined,
  };
}
