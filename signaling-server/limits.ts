import { MAX_PEERS, MAX_AGENDA_LENGTH } from '#shared/protocol/signaling.ts';

const MINUTE = 60_000;

/** docs/deploy.md lists these. Times are in milliseconds. */
export const LIMITS = {
  peers: MAX_PEERS,
  rooms: 1_000,
  /** An agenda with its assignment, as in a hello that restores a room. */
  messageBytes: MAX_AGENDA_LENGTH + 500_000,
  /** For each client: what it may send at once, and how much more each second. */
  messages: { burst: 2_000, perSecond: 100 },
  bytes: { burst: 10e6, perSecond: 1e6 },
  /** STUN answers for one address, which may be a classroom behind a NAT, and for all. */
  stun: { each: { burst: 400, perSecond: 50 }, all: { burst: 4_000, perSecond: 1_000 }, sources: 10_000 },
  /** How often a server tells the others on its Redis that it is there, and how long they wait for that. */
  serverBeat: 2_000,
  serverAway: 10_000,
  /** For a new connection to say hello. */
  helloWithin: 20_000,
  /** Long enough for a reload. Then another peer may stand in for the host. */
  hostAway: 5_000,
  /** A peer with no seat in a run stays on the roster this long after it has gone. */
  peerAway: MINUTE,
  /** After a room is brought back, a later copy of its charter may still replace the first. */
  restoring: 30_000,
  emptyRoom: 60 * MINUTE,
  idleRoom: 24 * 60 * MINUTE,
};

export type Limits = typeof LIMITS;

/** A token bucket. */
export class Allowance {
  private left: number;
  private at = Date.now();

  constructor(private readonly rate: Limits['messages']) {
    this.left = rate.burst;
  }

  take(amount: number): boolean {
    const now = Date.now();
    const earned = (Math.max(0, now - this.at) / 1_000) * this.rate.perSecond;
    [this.left, this.at] = [Math.min(this.rate.burst, this.left + earned), now];
    if (this.left < amount) return false;
    this.left -= amount;
    return true;
  }
}

/** A bucket for each of the sources last heard from, and one for all. */
export class SourceAllowances {
  private readonly all: Allowance;
  private recent = new Map<string, Allowance>();
  private older = new Map<string, Allowance>();

  constructor(private readonly limits: Limits['stun']) {
    this.all = new Allowance(limits.all);
  }

  get size(): number {
    return this.recent.size + this.older.size;
  }

  take(source: string): boolean {
    const own = this.recent.get(source) ?? this.older.get(source) ?? new Allowance(this.limits.each);
    if (this.recent.size >= this.limits.sources / 2) [this.older, this.recent] = [this.recent, new Map()];
    this.recent.set(source, own);
    // In this order, a source over its own limit costs the others nothing.
    return own.take(1) && this.all.take(1);
  }
}
