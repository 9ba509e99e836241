import type { Link } from '#shared/network/link.ts';
import { FrameError } from '#shared/protocol/frame.ts';
import { MAX_NOTE_LENGTH, type Ice } from '#shared/protocol/signaling.ts';
import { chunksOf, countBytes, readCount, Reassembler, tagged, TAGS, type Piece } from './packets.ts';
import { Sequence } from './sequence.ts';
import { TIMEOUTS, type Timeouts } from './timeouts.ts';
import type { Dial, Wire } from './wire.ts';

/** Any packet shows that the other end is there, so a busy link is pinged only to time its round trip. */
const [PING_QUIET_EVERY, PING_BUSY_EVERY] = [1_000, 5_000];
const HIGH_WATER = 2 ** 20;
const MAX_EARLY_FRAMES = 4;

/**
 * silent: nothing has come from the other end for a while · stalled: it is open, and has been silent for long
 * broken: it was open, or never got its signals · unreachable: both ends swapped signals, and still found no route
 */
export const LINK_STATES = ['connecting', 'open', 'silent', 'stalled', 'broken', 'unreachable'] as const;
export type LinkState = (typeof LINK_STATES)[number];

export type Aside = 'ping' | 'gossip' | 'epoch' | 'repeat';

export interface ChannelEvents {
  signal(data: unknown): void;
  gossip(body: Uint8Array): void;
  /** The state, the route or the round trip has changed. */
  change(): void;
  fault(error: FrameError): void;
  refuse(reason: string): void;
  /** Bytes that left besides frames. */
  sent(aside: Aside, bytes: number): void;
}

/** A link for one epoch after another over a wire: frames in chunks, with backpressure, a heartbeat and a deadline. */
export class Channel {
  relayed?: boolean;
  /** In milliseconds: the least seen, since a busy tab answers late. */
  roundTrip?: number;
  private phase: 'connecting' | 'open' | 'broken' | 'unreachable' = 'connecting';
  private readonly wire: Wire;
  private readonly outbox: Piece[] = [];
  private readonly sequence = new Sequence({
    deliver: (piece) => this.take(piece),
    // Behind a backlog, the first copy has not even left.
    repeat: (packet) => this.wire.backlog <= packet.length && this.sendNow('repeat', packet),
    miss: (number) => this.sendNow('repeat', tagged(TAGS.missing, countBytes(number))),
  });
  private readonly reassembler = new Reassembler();
  private readonly early: Uint8Array[] = [];
  private receive?: (frame: Uint8Array) => void;
  /** The epoch that each end is in. */
  private readonly epochs: { own: number; other: number };
  private wasSignalled = false;
  private isExcused = false;
  private hasFaulted = false;
  /** Since it was dialled, or entered its epoch. */
  private age = 0;
  private quiet = 0;
  private sincePing = 0;

  constructor(
    dial: Dial,
    options: { initiator: boolean; ice: Ice; epoch: number },
    private readonly events: ChannelEvents,
    private readonly timeouts: Timeouts = TIMEOUTS,
  ) {
    this.epochs = { own: options.epoch, other: options.epoch };
    this.wire = dial(options, {
      signal: events.signal,
      open: () => this.opened(),
      message: (packet) => this.accept(packet),
      drain: () => this.flush(),
      refuse: (reason) => this.isOver || events.refuse(reason),
      close: () => this.close(),
    });
  }

  get state(): LinkState {
    if (this.phase === 'open' && this.quiet >= this.timeouts.stalled) return 'stalled';
    if (this.phase === 'open' && this.awaitsEntry)
      return this.age >= this.timeouts.silent ? 'silent' : 'connecting';
    const awaitsWord = this.phase === 'open' || (this.phase === 'connecting' && !this.wasSignalled);
    return awaitsWord && this.quiet >= this.timeouts.silent ? 'silent' : this.phase;
  }

  /** Whether it can serve another epoch. After a fault, its two ends may disagree on what has arrived. */
  get isSound(): boolean {
    return this.state === 'open' && !this.hasFaulted;
  }

  /** It was kept, and the other end has not yet followed into this epoch. */
  get awaitsEntry(): boolean {
    return this.epochs.other < this.epochs.own;
  }

  /** For the present epoch: it does nothing in a later one. */
  get link(): Link {
    const { epochs } = this;
    const epoch = epochs.own;
    return {
      send: (frame) => void (epoch === epochs.own && this.post(chunksOf(frame))),
      listen: (receive) => {
        if (epoch !== epochs.own) return;
        this.receive = receive;
        if (epoch === epochs.other) for (const frame of this.early.splice(0)) receive(frame);
      },
    };
  }

  /** Moves an open channel on to a later epoch. It counts as open again once the other end has done the same. */
  enter(epoch: number): void {
    [this.epochs.own, this.age, this.receive] = [epoch, 0, undefined];
    const body = countBytes(epoch);
    this.events.sent('epoch', 1 + body.length);
    this.post([{ tag: TAGS.epoch, body }]);
  }

  signal(data: unknown): void {
    if (this.isOver) return;
    this.noteChange(() => (this.wasSignalled = true));
    this.wire.signal(data);
  }

  gossip(body: Uint8Array): void {
    this.sendNow('gossip', tagged(TAGS.gossip, body));
  }

  /** This tab was frozen or lost the server, so a failure to connect would not be the route's fault. */
  excuse(): void {
    this.isExcused = true;
  }

  tick(elapsed: number): void {
    this.noteChange(() => {
      this.age += elapsed;
      this.quiet += elapsed;
    });
    if (this.phase === 'connecting' && this.age >= this.timeouts.connect) this.close();
    this.sincePing += elapsed;
    if (this.sincePing >= (this.quiet >= PING_QUIET_EVERY ? PING_QUIET_EVERY : PING_BUSY_EVERY)) this.ping();
    this.flush();
  }

  close(): void {
    if (this.isOver) return;
    const foundNoRoute = this.phase === 'connecting' && this.wasSignalled && !this.isExcused;
    this.phase = foundNoRoute ? 'unreachable' : 'broken';
    this.outbox.length = 0;
    this.sequence.close();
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

  private post(pieces: Piece[]): void {
    if (this.isOver) return;
    this.outbox.push(...pieces);
    this.flush();
  }

  private flush(): void {
    while (this.phase === 'open' && this.wire.backlog < HIGH_WATER) {
      const piece = this.outbox.shift();
      if (!piece) return;
      this.wire.send(this.sequence.wrap(piece));
    }
  }

  private ping(): void {
    this.sincePing = 0;
    this.sendNow('ping', tagged(TAGS.ping, new Uint8Array(Float64Array.of(performance.now()).buffer)));
  }

  private sendNow(aside: Aside, packet: Uint8Array): void {
    // A neighbour that reads nothing must not make the queue grow without end.
    if (this.phase !== 'open' || this.wire.backlog > 2 * HIGH_WATER) return;
    this.events.sent(aside, packet.length);
    this.wire.send(packet);
  }

  private accept(packet: Uint8Array): void {
    if (this.isOver) return;
    if (this.quiet >= this.timeouts.silent) this.noteChange(() => (this.quiet = 0));
    this.quiet = 0;
    try {
      this.read(packet);
    } catch (error) {
      if (!(error instanceof FrameError)) throw error;
      this.hasFaulted = true;
      this.events.fault(error);
    }
  }

  private read(packet: Uint8Array): void {
    const tag = packet[0];
    if (tag === TAGS.last || tag === TAGS.chunk || tag === TAGS.epoch) return this.sequence.accept(packet);
    const body = new Uint8Array(packet.subarray(1));
    if (tag === TAGS.missing) return this.sequence.repeat(readCount(body));
    if (tag === TAGS.gossip && body.length <= 2 * MAX_NOTE_LENGTH) return this.events.gossip(body);
    if (tag === TAGS.ping && body.length === 8) return this.sendNow('ping', tagged(TAGS.pong, body));
    if (tag !== TAGS.pong || body.length !== 8) throw new FrameError('a malformed message');
    const trip = performance.now() - new Float64Array(body.buffer)[0];
    if (!(trip >= 0 && trip < (this.roundTrip ?? 1e6) * 0.8)) return;
    this.roundTrip = trip;
    this.events.change();
  }

  private follow(epoch: number): void {
    if (epoch <= this.epochs.other) throw new FrameError('an epoch out of turn');
    this.early.length = 0;
    this.noteChange(() => (this.epochs.other = epoch));
  }

  private take(piece: Piece): void {
    if (piece.tag === TAGS.epoch) return this.follow(readCount(piece.body));
    const frame = this.reassembler.add(piece);
    if (!frame || this.awaitsEntry) return;
    if (this.receive && this.epochs.other === this.epochs.own) this.receive(frame);
    else if (this.early.length < MAX_EARLY_FRAMES) this.early.push(frame);
    else throw new FrameError('frames out of turn');
  }
}
