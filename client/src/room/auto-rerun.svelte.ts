import type { Peer } from '#shared/room/peer.ts';
import { isActive, seatIds, turnOf } from '#shared/room/situation.ts';
import { guestsOf, hasCompany } from './guests.ts';
import { KeptSwitch } from './kept-switch.svelte.ts';
import { PAGE_TIMEOUTS } from './timeouts.ts';

/** Lets the host's room run again by itself, once someone is ready whose rows the last run lacks. */
export class AutoRerun {
  readonly #switch = new KeptSwitch('auto-rerun');
  #isClosed = false;
  #timer?: ReturnType<typeof setTimeout>;
  /** Those of the last run who have not changed their rows since. A reload, theirs or the host's, is no change. */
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
    this.#served = this.#served.filter((id) => !turnOf(view, id)?.isOutdated);
    const hasNews = guestsOf(view).ready.some((id) => !this.#served.includes(id));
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
