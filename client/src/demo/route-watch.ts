import type { Peer } from '#shared/room/peer.ts';
import { isActive, seatIds, turnOf } from '#shared/room/situation.ts';
import { PAGE_TIMEOUTS } from '../room/timeouts.ts';

export const NO_ROUTE =
  'Even within one page, peers need a network to link over. Connect to any network, with or without internet, or turn off a VPN or an extension that blocks WebRTC.';

/** If not even the peers of one page can link, the fault is this device's, and to try other pairs only takes minutes. */
export class RouteWatch {
  isInDoubt = false;
  #hasLinked = false;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly peer: Pick<Peer, 'view' | 'host'>,
    private readonly onDoubt: () => void,
  ) {}

  follow(): void {
    const { view, host } = this.peer;
    const { run, example } = view.agenda;
    const isLinked = (id: string): boolean =>
      turnOf(view, id)?.links.some(({ state }) => state === 'open') ?? false;
    this.#hasLinked ||= view.progress !== undefined || (isActive(run) && seatIds(run).some(isLinked));
    const isDialling = run?.state === 'running' || (isActive(run) && this.isInDoubt);
    if (this.#hasLinked || !example || !view.connected || !isDialling) {
      clearTimeout(this.#timer);
      [this.#timer, this.isInDoubt] = [undefined, false];
    } else if (run.avoid.length > 0) host.abandon(`No link could be made. ${NO_ROUTE}`);
    else
      this.#timer ??= setTimeout(() => {
        this.isInDoubt = true;
        this.onDoubt();
      }, PAGE_TIMEOUTS.ownLinks);
  }
}
