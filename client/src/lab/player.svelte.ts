import type { Remote } from 'comlink';
import { messageOf } from '#shared/errors.ts';
import type { LabWorker, Snapshot } from '../worker/lab.worker.ts';

type Setup = Parameters<LabWorker['prepare']>;

/** The first exchanges go by slowly enough to watch, and later ones ever faster. */
const STEP_MS = 50;
const strideAt = (clock: number): number => Math.ceil((clock + 1) / 40);

/** Plays the race that a worker holds. Calls are queued, so that a snapshot always belongs to the last set-up. */
export class Player {
  snapshot = $state.raw<Snapshot>();
  fault = $state<string>();
  isPlaying = $state(false);
  #setup?: Setup;
  #queue = Promise.resolve();
  #plays = 0;

  constructor(private readonly lab: Remote<LabWorker>) {}

  prepare(setup?: Setup): void {
    this.pause();
    [this.#setup, this.snapshot, this.fault] = [setup, undefined, undefined];
    if (setup) void this.#ask(() => this.lab.prepare(...setup));
  }

  reset(): void {
    this.prepare(this.#setup && [...this.#setup]);
  }

  step(exchanges = 1): Promise<void> {
    return this.#ask(() => this.lab.advance(exchanges));
  }

  async play(): Promise<void> {
    const turn = ++this.#plays;
    this.isPlaying = true;
    while (turn === this.#plays && this.snapshot && !this.snapshot.isOver && !this.fault) {
      await Promise.all([
        this.step(strideAt(this.snapshot.clock)),
        new Promise((resolve) => setTimeout(resolve, STEP_MS)),
      ]);
    }
    if (turn === this.#plays) this.isPlaying = false;
  }

  pause(): void {
    this.#plays += 1;
    this.isPlaying = false;
  }

  #ask(call: () => Promise<Snapshot | undefined>): Promise<void> {
    const setup = this.#setup;
    return (this.#queue = this.#queue.then(async () => {
      try {
        const snapshot = setup === this.#setup ? await call() : undefined;
        if (snapshot && setup === this.#setup) this.snapshot = snapshot;
      } catch (error) {
        if (setup === this.#setup) this.fault = messageOf(error);
      }
    }));
  }
}
