import { messageOf } from '#shared/errors.ts';
import type { Progress } from '#shared/room/runner.ts';
import { DEMONSTRATION } from '../examples/examples.ts';
import { testDigits } from '../examples/load.ts';
import type { Joined } from '../room/join.ts';
import type { Hand } from './hand.ts';
import { overall } from './reader.ts';
import type { Glimpse } from './watcher.ts';

export const glimpseIn = (progress?: Progress): Glimpse | undefined =>
  progress?.watched as Glimpse | undefined;

/** A peer's part in the demonstration: what its digits teach alone, and its score for the room. */
export class Learner {
  hand = $state.raw<Hand>();
  failure = $state<string>();
  #shard?: unknown;
  /** The shard that `hand` is of. While another is worked out, the page keeps the old one, but the room is told nothing. */
  #learnt?: unknown;
  /** The last run's score tells of the shard that it ran on, so only the choice for that shard can show it. */
  #run?: { glimpse?: Glimpse; shard: unknown; isShown?: boolean };

  constructor(
    private readonly joined: Joined,
    private readonly onLearnt: () => void,
  ) {}

  /** @param shard anything that changes when the worker's shard does */
  follow(shard: unknown, progress: Progress | undefined, showsScore: boolean): void {
    const { peer } = this.joined;
    const wanted = peer.view.agenda.example === DEMONSTRATION ? shard : undefined;
    if (wanted !== this.#shard) void this.#learn((this.#shard = wanted));
    const glimpse = glimpseIn(progress);
    if (!this.#run?.shard || this.#run.glimpse !== glimpse) this.#run = { glimpse, shard };
    if (this.#run.shard === shard) this.#run.isShown = showsScore;
    const { hand } = this;
    if (!hand || !showsScore || this.#learnt !== wanted) return peer.showScore(undefined);
    const marks = (this.#run.isShown && glimpse?.marks) || hand.marks;
    peer.showScore({
      alone: overall(hand.marks),
      classes: marks.map((right, digit) => ({ isHeld: hand.held.includes(digit), right })),
    });
  }

  async #learn(shard: unknown): Promise<void> {
    let [hand, failure]: [Hand?, string?] = [];
    try {
      if (shard) hand = await this.joined.keeper.learnAlone(await testDigits());
    } catch (error) {
      failure = `This tab’s digits could not be scored. ${messageOf(error)}`;
    }
    if (shard !== this.#shard) return;
    [this.hand, this.failure, this.#learnt] = [hand, failure, shard];
    queueMicrotask(this.onLearnt);
  }
}
