import { decodeFrame, FrameError } from '#shared/protocol/frame.ts';
import type { Parcel } from './parcels.ts';

/** A round's frame may be out of turn, with no others to follow. The agent must get to see that. */
export const LONGEST_HOLD_MS = 250;

/** An agent can do nothing with a part of a round, so its thread is woken once, by the round's last frame. */
export class RoundGatherer {
  private held: Parcel[] = [];
  /** By neighbour, the last round that it has sent. */
  private readonly rounds: Map<number, number>;
  /** Once a plan proves to have several analyses, whose rounds do not keep step with each other. */
  private hasLanes = false;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly epoch: number,
    neighbours: readonly number[],
    private readonly deliver: (parcels: Parcel[]) => void,
  ) {
    this.rounds = new Map(neighbours.map((peer) => [peer, -1]));
  }

  add(from: number, frame: Uint8Array): void {
    const { held, rounds } = this;
    held.push([from, frame]);
    const round = this.roundOf(frame);
    if (round === undefined) return this.flush();
    rounds.set(from, round);
    // An honest neighbour is at most one round ahead.
    if (round <= Math.min(...rounds.values()) || held.length > 2 * rounds.size) return this.flush();
    // Left to run out, since a timer for each round would cost much of what is saved.
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.flush();
    }, LONGEST_HOLD_MS);
  }

  private flush(): void {
    if (this.held.length > 0) this.deliver(this.held);
    this.held = [];
  }

  /** Undefined for all but a round of this epoch. It is for the agent to name a fault. */
  private roundOf(frame: Uint8Array): number | undefined {
    try {
      const { kind, epoch, lane = 0, round } = decodeFrame(frame);
      this.hasLanes ||= lane > 1 || kind === 'bundle';
      return !this.hasLanes && kind === 'round' && epoch === this.epoch ? round : undefined;
    } catch (error) {
      if (error instanceof FrameError) return undefined;
      throw error;
    }
  }
}
