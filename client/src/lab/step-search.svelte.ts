import type { Remote } from 'comlink';
import { messageOf } from '#shared/errors.ts';
import type { Searches } from '#shared/lab/race.ts';
import type { LabWorker } from '../worker/lab.worker.ts';

/** Runs the worker's search for steps a moment at a time, so that it can be stopped. */
export class StepSearch {
  searches = $state.raw<Searches>({});
  state = $state<'idle' | 'searching' | 'stopped' | 'done'>('idle');
  fault = $state<string>();
  #turn = 0;

  /** @param onend gets the best steps found, whether the search finished or was stopped */
  constructor(
    private readonly lab: Remote<LabWorker>,
    private readonly onend: (searches: Searches) => void,
  ) {}

  async start(): Promise<void> {
    this.forget();
    const turn = this.#turn;
    this.state = 'searching';
    try {
      for (let isNew = true; ; isNew = false) {
        const { searches, isDone } = await this.lab.search(isNew);
        if (turn !== this.#turn) return;
        this.searches = searches;
        if (isDone) return this.end('done');
      }
    } catch (error) {
      if (turn === this.#turn) [this.state, this.fault] = ['idle', messageOf(error)];
    }
  }

  end(state: 'stopped' | 'done'): void {
    this.#turn += 1;
    this.state = state;
    this.onend(this.searches);
  }

  /** For when the problem has changed, and what was found no longer holds. */
  forget(): void {
    this.#turn += 1;
    [this.searches, this.state, this.fault] = [{}, 'idle', undefined];
  }
}
