import { neighboursOf } from '#shared/graph/graph.ts';
import { addWords } from '#shared/masking/fixed-point.ts';
import type { Masks } from '#shared/masking/masks.ts';
import { bytesOf, FrameError, readWords } from '#shared/protocol/frame.ts';
import type { Seat } from './link.ts';
import type { Mailbox } from './mailbox.ts';
import { WireError } from './mailroom.ts';
import type { Reducer } from './reducer.ts';
import { Rider } from './rider.ts';
import { clearRound, disagreementOf, maskedRounds, type Mixing, type RoundCodec } from './round-codecs.ts';
import type { Share } from './shares.ts';

/** Some shares as one masked message. */
interface Bundle {
  topic: string;
  words: Uint32Array;
  read(total: Uint32Array): Float64Array[];
  show(words: Uint32Array, isTotal: boolean): number[];
}

const damaged = (what: string): WireError =>
  new WireError(`The masked ${what} did not add up: a peer sent a damaged share. Run again.`);

/** Masked sums and rounds, whatever they hold. Only the gate may use it. */
export class LinkedNetwork {
  disagreement = 0;
  private readonly neighbours: number[];
  private readonly maskedCodecOf: (mixing: Mixing) => RoundCodec;
  private riding?: { rider: Rider; bundle: Bundle };

  constructor(
    readonly seat: Seat,
    private readonly mailbox: Mailbox,
    private readonly reducer: Reducer,
    private readonly masks: Masks,
  ) {
    this.neighbours = neighboursOf(seat.graph)[seat.self];
    this.maskedCodecOf = maskedRounds(seat, masks);
  }

  async exchange(topic: string, mixing: Mixing, isMasked: boolean): Promise<Float64Array> {
    const { mailbox, neighbours, riding } = this;
    const codec = isMasked ? this.maskedCodecOf(mixing) : clearRound(mixing);
    neighbours.forEach((to, s) => this.sendRound(to, topic, mixing, codec.payloads[s], isMasked));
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

  private sendRound(
    to: number,
    topic: string,
    { vector, sizes }: Mixing,
    payload: Uint8Array,
    isMasked: boolean,
  ): void {
    const wire = isMasked ? () => [...readWords(payload, payload.length / 4)] : undefined;
    const letter = {
      kind: 'round',
      topic,
      payload,
      values: () => [...vector],
      wire,
      sizes,
    } as const;
    const kind = this.riding?.rider.leg(this.seat.self, to);
    if (!this.riding || !kind) return this.mailbox.send([to], letter);
    const { bundle } = this.riding;
    this.mailbox.send([to], letter, {
      kind,
      topic: bundle.topic,
      payload: bytesOf(bundle.words),
      values: () => bundle.show(bundle.words, kind === 'total'),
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
