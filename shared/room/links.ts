import { messageOf, RunError } from '#shared/errors.ts';
import { neighboursOf } from '#shared/graph/graph.ts';
import { Channel } from '#shared/mesh/channel.ts';
import type { Timeouts } from '#shared/mesh/timeouts.ts';
import type { Dial } from '#shared/mesh/wire.ts';
import type { Link, Seat } from '#shared/network/link.ts';
import type { Ice } from '#shared/protocol/signaling.ts';
import type { LinkReport } from './notes.ts';
import type { Traffic } from './traffic.ts';
import { LINK_RELEASES } from '#shared/release/declared/room.ts';

/** Signalled by the end that makes no offer, in case the other still holds an old channel. */
const ANEW = { type: 'anew' };

export interface LinksEvents {
  signal(to: string, epoch: number, data: unknown): void;
  gossip(body: Uint8Array): void;
  change(): void;
  fault(epoch: number, error: RunError): void;
}

export interface Seating {
  seat: Seat;
  /** Of the peers, by seat. */
  ids: readonly string[];
  ice: Ice;
}

/** A peer's channels to its neighbours, kept from one epoch to the next. They know nothing of its phase or its agent. */
export class Links {
  /** By the neighbour's id. */
  private readonly channels = new Map<string, Channel>();
  /** Absent between epochs. */
  private seating?: Seating;
  /** As they were when the last epoch ended. */
  private lastReports: LinkReport[] = [];

  constructor(
    private readonly dial: Dial,
    private readonly traffic: Traffic,
    private readonly timeouts: Timeouts,
    private readonly events: LinksEvents,
  ) {}

  /** Keeps each sound channel to a peer that is still a neighbour, and dials the other neighbours. */
  begin(seating: Seating): void {
    const { seat, ids } = seating;
    const neighbours = neighboursOf(seat.graph)[seat.self].map((to) => ids[to]);
    this.end();
    this.keepOnly((id) => neighbours.includes(id) && this.channels.get(id)?.isSound === true);
    this.seating = seating;
    for (const channel of this.channels.values()) channel.enter(seat.epoch);
    for (const id of neighbours) if (!this.channels.has(id)) this.connect(id, seating);
  }

  /** The channels stay open, for the epoch's last words and for the next. */
  end(): void {
    this.lastReports = this.reports;
    this.seating = undefined;
  }

  /** Between epochs, hangs up on the others. */
  keepOnly(isWanted: (id: string) => boolean): void {
    if (this.seating) return;
    for (const id of this.channels.keys()) if (!isWanted(id)) this.drop(id);
  }

  /** The epoch's links, by seat. */
  get bySeat(): Map<number, Link> {
    return new Map(this.seated.map(([to, channel]) => [to, channel.link]));
  }

  get reports(): LinkReport[] {
    if (!this.seating) return this.lastReports;
    return this.seated.map(([to, { state, relayed, roundTrip }]) => ({
      to,
      state,
      relayed,
      roundTrip: roundTrip && Number(roundTrip.toPrecision(2)),
    }));
  }

  signal(from: string, epoch: number, data: unknown): void {
    const { seating } = this;
    if (epoch !== seating?.seat.epoch) return;
    // A neighbour that signals has not kept its end.
    if (this.channels.get(from)?.awaitsEntry) {
      this.drop(from);
      this.connect(from, seating);
      this.events.change();
    }
    if ((data as Partial<typeof ANEW>).type !== ANEW.type) this.channels.get(from)?.signal(data);
  }

  gossip(body: Uint8Array): void {
    for (const channel of this.channels.values()) channel.gossip(body);
  }

  excuse(): void {
    for (const channel of this.channels.values()) channel.excuse();
  }

  tick(elapsed: number): void {
    for (const channel of [...this.channels.values()]) channel.tick(elapsed);
  }

  private get seated(): [number, Channel][] {
    return (this.seating?.ids ?? []).flatMap((id, to): [number, Channel][] => {
      const channel = this.channels.get(id);
      return channel ? [[to, channel]] : [];
    });
  }

  private drop(id: string): void {
    const channel = this.channels.get(id);
    this.channels.delete(id);
    channel?.close();
  }

  private connect(id: string, { seat, ids, ice }: Seating): void {
    const { events, traffic } = this;
    const { epoch, self, names } = seat;
    const to = ids.indexOf(id);
    const nameNow = (): string => this.seating?.seat.names[this.seating.ids.indexOf(id)] ?? names[to];
    const fail = (message: string): void =>
      this.seating ? events.fault(this.seating.seat.epoch, new RunError(message)) : this.drop(id);
    try {
      const channel: Channel = new Channel(
        this.dial,
        { initiator: self < to, ice, epoch },
        {
          signal: (data) => events.signal(id, epoch, data),
          gossip: events.gossip,
          change: () => this.seating && this.channels.get(id) === channel && events.change(),
          fault: ({ message }) =>
            fail(`${nameNow()} sent ${message}. Run again, or go on without that peer.`),
          refuse: (reason) => fail(`WebRTC could not set up the link to ${nameNow()}: ${reason}`),
          sent(aside, bytes) {
            const { id: topic, holds } = LINK_RELEASES[aside];
            traffic.note({ kind: 'link', topic, holds }, nameNow(), bytes);
          },
        },
        this.timeouts,
      );
      this.channels.set(id, channel);
      if (self > to) events.signal(id, epoch, ANEW);
    } catch (error) {
      throw new RunError(`WebRTC is not available here: ${messageOf(error)}`);
    }
  }
}
