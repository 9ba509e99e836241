import { MAX_PEERS, MAX_PLAN_LENGTH } from '#shared/protocol/signaling.ts';

const MINUTE = 60_000;

/** docs/deploy.md lists these. Times are in milliseconds. */
export const LIMITS = {
  peers: MAX_PEERS,
  rooms: 1_000,
  /** A plan with its assignment, as in a hello that restores a room. */
  messageBytes: MAX_PLAN_LENGTH + 500_000,
  /** For each client: what it may send at once, and how much more each second. */
  messages: { burst: 2_000, perSecond: 100 },
  bytes: { burst: 10e6, perSecond: 1e6 },
  /** For a new connection to say hello. */
  helloWithin: 20_000,
  /** Long enough for a reload. Then another peer may become the host. */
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
    this.left =
      Math.min(this.rate.burst, this.left + ((now - this.at) / 1_000) * this.rate.perSecond) - amount;
    this.at = now;
    return this.left >= 0;
  }
}
