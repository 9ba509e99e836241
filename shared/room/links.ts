import { messageOf, RunError } from '#shared/errors.ts';
import { neighboursOf } from '#shared/graph/graph.ts';
import { Channel } from '#shared/mesh/channel.ts';
import type { Dial } from '#shared/mesh/wire.ts';
import type { Seat } from '#shared/network/link.ts';
import type { Ice } from '#shared/protocol/signaling.ts';
import type { LinkReport } from './notes.ts';
import type { Traffic } from './traffic.ts';

/** Links outlive their epoch by this long, so that its last words get through. */
const LINGER_MS = 2_000;
const ASIDES = { ping: 'heartbeats', gossip: 'sealed cards, while the server is away' };

export interface LinksEvents {
  signal(to: number, data: unknown): void;
  gossip(body: Uint8Array): void;
  change(): void;
  fault(error: RunError): void;
}

/** A peer's channels to its neighbours, by their seats. They know nothing of its phase or its agent. */
export class Links {
  readonly channels = new Map<number, Channel>();
  /** As they were when they were closed. */
  private lastReports?: LinkReport[];

  constructor(
    private readonly traffic: Traffic,
    private readonly events: LinksEvents,
  ) {}

  connect({ self, graph, names }: Seat, dial: Dial, ice: Ice): void {
    const { events, traffic } = this;
    try {
      for (const to of neighboursOf(graph)[self]) {
        const channel = new Channel(
          dial,
          { initiator: self < to, ice },
          {
            signal: (data) => events.signal(to, data),
            gossip: events.gossip,
            change: () => this.lastReports ?? events.change(),
            fault: ({ message }) =>
              events.fault(
                new RunError(`${names[to]} sent ${message}. Run again, or go on without that peer.`),
              ),
            sent: (tag, bytes) => traffic.note('link', ASIDES[tag], names[to], bytes),
          },
        );
        this.channels.set(to, channel);
      }
    } catch (error) {
      throw new RunError(`WebRTC is not available here: ${messageOf(error)}`);
    }
  }

  get reports(): LinkReport[] {
    return (
      this.lastReports ??
      [...this.channels].map(([to, { state, relayed, roundTrip }]) => ({
        to,
        state,
        relayed,
        roundTrip: roundTrip && Number(roundTrip.toPrecision(2)),
      }))
    );
  }

  gossip(body: Uint8Array): void {
    for (const channel of this.channels.values()) channel.gossip(body);
  }

  excuse(): void {
    for (const channel of this.channels.values()) channel.excuse();
  }

  tick(elapsed: number): void {
    if (!this.lastReports) for (const channel of this.channels.values()) channel.tick(elapsed);
  }

  close(linger = LINGER_MS): void {
    const hangUp = (): void => this.channels.forEach((channel) => channel.close());
    if (linger > 0 && !this.lastReports) setTimeout(hangUp, linger);
    this.lastReports = this.reports;
    if (linger === 0) hangUp();
  }
}
