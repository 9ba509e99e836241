import type { Peer } from '#shared/room/peer.ts';
import { isActive, seatIds } from '#shared/room/situation.ts';
import { guestsOf, hasCompany } from './guests.ts';
import { KeptSwitch } from './kept-switch.svelte.ts';
import { PAGE_TIMEOUTS } from './timeouts.ts';

/** Lets the host's room run again by itself, whenever someone has become ready since the last run began. */
export class AutoRerun {
  readonly #switch = new KeptSwitch('auto-rerun');
  #isClosed = false;
  #timer?: ReturnType<typeof setTimeout>;
  /** Those of the last run who have been ready ever since, and so still hold the same rows. */
  #served: string[] = [];
  #run?: number;

  constructor(
    private readonly peer: Peer,
    private readonly start: () => void,
  ) {}

  get isOn(): boolean {
    return this.#switch.isOn;
  }

  set isOn(isOn: boolean) {
    this.#switch.isOn = isOn;
    this.follow();
  }

  close(): void {
    this.#isClosed = true;
    this.follow();
  }

  follow(): void {
    const { view } = this.peer;
    const { run } = view.agenda;
    if (run?.first !== this.#run || isActive(run)) this.#served = seatIds(run);
    this.#run = run?.first;
    const { ready, unready } = guestsOf(view);
    this.#served = this.#served.filter((id) => !unready.includes(id));
    const hasNews = ready.some((id) => !this.#served.includes(id));
    if (this.isOn && !this.#isClosed && view.host === view.self && hasCompany(view) && hasNews) {
      this.#timer ??= setTimeout(() => {
        this.#timer = undefined;
        this.start();
      }, PAGE_TIMEOUTS.rerun);
    } else {
      clearTimeout(this.#timer);
      this.#timer = undefined;
    }
  }
}
