import type { Link } from '#shared/network/link.ts';
import { FrameError } from '#shared/protocol/frame.ts';
import { MAX_NOTE_LENGTH, type Ice } from '#shared/protocol/signaling.ts';
import { chunksOf, Reassembler, tagged, TAGS } from './packets.ts';
import type { Dial, Wire } from './wire.ts';

/** Times are in milliseconds during which this tab itself was awake. */
export const SILENT_AFTER = 3_000;
/** Rebuilding sooner would add to the load that often causes the silence, and might never end. */
export const STALLED_AFTER = 10_000;
export const CONNECT_WITHIN = 20_000;
const PING_EVERY = 1_000;
const HIGH_WATER = 2 ** 20;
const MAX_EARLY_FRAMES = 4;

/**
 * silent: nothing has come from the other end for a while · stalled: it is open, and has been silent for long
 * broken: it was open, or never got its signals · unreachable: both ends swapped signals, and still found no route
 */
export const LINK_STATES = ['connecting', 'open', 'silent', 'stalled', 'broken', 'unreachable'] as const;
export type LinkState = (typeof LINK_STATES)[number];

export interface ChannelEvents {
  signal(data: unknown): void;
  gossip(body: Uint8Array): void;
  /** The state, the route or the round trip has changed. */
  change(): void;
  fault(error: FrameError): void;
  /** Bytes that left besides frames. */
  sent(tag: 'ping' | 'gossip', bytes: number): void;
}

/** A link over a wire: frames in chunks, with backpressure, a heartbeat and a deadline on connecting. */
export class Channel implements Link {
  relayed?: boolean;
  /** In milliseconds: the least seen, since a busy tab answers late. */
  roundTrip?: number;
  private phase: 'connecting' | 'open' | 'broken' | 'unreachable' = 'connecting';
  private readonly wire: Wire;
  private readonly outbox: Generator<Uint8Array, void>[] = [];
  private readonly reassembler = new Reassembler();
  private readonly early: Uint8Array[] = [];
  private receive?: (frame: Uint8Array) => void;
  private wasSignalled = false;
  private isExcused = false;
  private age = 0;
  private quiet = 0;
  private sincePing = 0;

  constructor(
    dial: Dial,
    options: { initiator: boolean; ice: Ice },
    private readonly events: ChannelEvents,
  ) {
    this.wire = dial(options, {
      signal: events.signal,
      open: () => this.opened(),
      message: (packet) => this.accept(packet),
      drain: () => this.flush(),
      close: () => this.close(),
    });
  }

  get state(): LinkState {
    if (this.phase === 'open' && this.quiet >= STALLED_AFTER) return 'stalled';
    const awaitsWord = this.phase === 'open' || (this.phase === 'connecting' && !this.wasSignalled);
    return awaitsWord && this.quiet >= SILENT_AFTER ? 'silent' : this.phase;
  }

  send(frame: Uint8Array): void {
    this.outbox.push(chunksOf(frame));
    this.flush();
  }

  listen(receive: (frame: Uint8Array) => void): void {
    this.receive = receive;
    for (const frame of this.early.splice(0)) receive(frame);
  }

  signal(data: unknown): void {
    if (this.isOver) return;
    this.noteChange(() => (this.wasSignalled = true));
    this.wire.signal(data);
  }

  gossip(body: Uint8Array): void {
    this.sendNow(TAGS.gossip, body);
  }

  /** This tab was frozen or lost the server, so a failure to connect would not be the route's fault. */
  excuse(): void {
    this.isExcused = true;
  }

  tick(elapsed: number): void {
    this.age += elapsed;
    this.noteChange(() => (this.quiet += elapsed));
    if (this.phase === 'connecting' && this.age >= CONNECT_WITHIN) this.close();
    if ((this.sincePing += elapsed) >= PING_EVERY) this.ping();
    this.flush();
  }

  close(): void {
    if (this.isOver) return;
    const foundNoRoute = this.phase === 'connecting' && this.wasSignalled && !this.isExcused;
    this.phase = foundNoRoute ? 'unreachable' : 'broken';
    this.outbox.length = 0;
    this.wire.close();
    this.events.change();
  }

  private get isOver(): boolean {
    return this.phase === 'broken' || this.phase === 'unreachable';
  }

  private noteChange(action: () => void): void {
    const before = this.state;
    action();
    if (this.state !== before) this.events.change();
  }

  private opened(): void {
    if (this.phase !== 'connecting') return;
    [this.phase, this.quiet] = ['open', 0];
    this.ping();
    this.events.change();
    void this.wire.isRelayed().then((relayed) => {
      this.relayed = relayed;
      this.events.change();
    });
    this.flush();
  }

  private flush(): void {
    while (this.phase === 'open' && this.outbox.length > 0 && this.wire.backlog < HIGH_WATER) {
      const { value } = this.outbox[0].next();
      if (value) this.wire.send(value);
      else this.outbox.shift();
    }
  }

  private ping(): void {
    this.sincePing = 0;
    this.sendNow(TAGS.ping, new Uint8Array(Float64Array.of(performance.now()).buffer));
  }

  private sendNow(tag: number, body: Uint8Array): void {
    // A neighbour that reads nothing must not make the queue grow without end.
    if (this.phase !== 'open' || this.wire.backlog > 2 * HIGH_WATER) return;
    this.events.sent(tag === TAGS.gossip ? 'gossip' : 'ping', 1 + body.length);
    this.wire.send(tagged(tag, body));
  }

  private accept(packet: Uint8Array): void {
    if (this.isOver) return;
    if (this.quiet >= SILENT_AFTER) this.noteChange(() => (this.quiet = 0));
    this.quiet = 0;
    try {
      this.read(packet);
    } catch (error) {
      if (!(error instanceof FrameError)) throw error;
      this.events.fault(error);
    }
  }

  private read(packet: Uint8Array): void {
    const tag = packet[0];
    if (tag === TAGS.last || tag === TAGS.chunk) return this.deliver(this.reassembler.add(packet));
    const body = new Uint8Array(packet.subarray(1));
    if (tag === TAGS.gossip && body.length <= 2 * MAX_NOTE_LENGTH) return this.events.gossip(body);
    if (tag === TAGS.ping && body.length === 8) return this.sendNow(TAGS.pong, body);
    if (tag !== TAGS.pong || body.length !== 8) throw new FrameError('a malformed message');
    const trip = performance.now() - new Float64Array(body.buffer)[0];
    if (!(trip >= 0 && trip < (this.roundTrip ?? 1e6) * 0.8)) return;
    this.roundTrip = trip;
    this.events.change();
  }

  private deliver(frame?: Uint8Array): void {
    if (!frame) return;
    if (this.receive) this.receive(frame);
    else if (this.early.length < MAX_EARLY_FRAMES) this.early.push(frame);
    else throw new FrameError('frames out of turn');
  }
}
