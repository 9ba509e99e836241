import type { Share } from '#shared/network/shares.ts';
import { withSum, type Gate } from '#shared/release/gate.ts';
import type { Release } from '#shared/release/release.ts';

export interface Task<T> {
  isDone: boolean;
  result?: T;
}

interface Request {
  releases: Release[];
  shares: readonly Share[];
  /** Resolves once the task has asked for its next sum, or has ended. */
  answer(totals: Float64Array[]): Promise<void>;
}

/**
 * Runs one task at a time beside the rounds, whose riding sums carry the task's, so that nobody waits for it. It moves
 * on only within `start` and `deliver`, and so in the same round at every agent.
 */
export class Background {
  private waiting?: Request;
  private underWay?: Request;

  constructor(private readonly gate: Gate) {}

  /** @param task must ask for its first sum before it awaits anything else */
  start<T>(task: (gate: Gate) => Promise<T>): Task<T> {
    const running: Task<T> = { isDone: false };
    let onRest = (): void => {};
    const sum: Gate['sum'] = (release, shares) =>
      new Promise((resume) => {
        const answer: Request['answer'] = (totals) => {
          resume(totals);
          return Promise.race([ended, new Promise<void>((resolve) => (onRest = resolve))]);
        };
        this.waiting = { releases: [release].flat(), shares, answer };
        onRest();
      });
    const ended: Promise<void> = task(withSum(this.gate, sum)).then((result) => {
      Object.assign(running, { isDone: true, result });
    });
    return running;
  }

  /** What the next riding sum is to carry. */
  collect(): Pick<Request, 'releases' | 'shares'> {
    [this.underWay, this.waiting] = [this.waiting, undefined];
    return this.underWay ?? { releases: [], shares: [] };
  }

  /** Hands over the totals of what was collected. Throws what the task throws. */
  async deliver(totals: Float64Array[]): Promise<void> {
    await this.underWay?.answer(totals);
    this.underWay = undefined;
  }

  /** Gives up the task. */
  drop(): void {
    this.waiting = this.underWay = undefined;
  }
}
