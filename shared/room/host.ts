import type { Timeouts } from '#shared/mesh/timeouts.ts';
import { parsePlan } from '#shared/plan/plan.ts';
import { MAX_PEERS } from '#shared/protocol/signaling.ts';
import type { Membership } from './membership.ts';
import { MAX_DEEDS, termsOf, type Site, type Terms } from './notes.ts';
import { partnersOf, type Partner } from './partners.ts';
import {
  heirOf,
  isActive,
  isCoordinator,
  isReady,
  seatIds,
  silentIds,
  siteIds,
  turnOf,
} from './situation.ts';
import type { Memory } from './view.ts';
import { begin, regroup, steer, type Step } from './steering.ts';

/** What a peer does as the host. A stand-in only keeps a run going, or stops it. */
export class Host {
  /** The keys of the sites that it has seated or listed. A coordinator believes no record by others. */
  invited: readonly string[];
  /** Each guest that has come with a file, on whatever day. */
  seen: readonly Site[];
  private waited = new Map<string, number>();

  /** @param changed to be called after each change to the agenda */
  constructor(
    private readonly membership: Membership,
    private readonly timeouts: Timeouts,
    private readonly changed: () => void,
    earlier: Pick<Memory, 'invited' | 'seen'>,
  ) {
    [this.invited, this.seen] = [earlier.invited ?? [], earlier.seen ?? []];
  }

  /** Changes what is to be run. It ends the last run, and a new plan or topology needs everyone's consent again. */
  propose(given: Partial<Pick<Terms, 'plan' | 'topology' | 'example' | 'inquiry'>>): void {
    // As the guests will read it, or their digests would differ.
    this.decree(given.plan ? { ...given, plan: parsePlan(given.plan) } : given);
  }

  /** Takes part without rows, or with them again. */
  coordinate(isOn: boolean): void {
    const coordinator = isOn ? this.membership.card.identity : null;
    if (coordinator !== this.membership.agenda.coordinator)
      this.decree({ coordinator, inquiry: null, awaited: null });
  }

  /** Starts with those who are ready. */
  start(): void {
    const { situation } = this.membership;
    const { self, agenda } = situation;
    const guests = siteIds(situation).filter((id) => id !== self && isReady(situation, id));
    const ids = isCoordinator(situation, self) ? guests : [self, ...guests];
    if (!this.isHost || !agenda.plan || ids.length < this.fewestSeats) return;
    this.invite(partnersOf(situation, ids));
    this.post(begin(situation, ids));
  }

  /** Has a run begin once these guests are all there and ready, even if the host is not there. Null calls that off. */
  startWhenReady(guests: readonly string[] | null): void {
    if (!guests) return this.decree({ awaited: null });
    const { situation } = this.membership;
    const { identity, name } = this.membership.card;
    this.takeNote();
    const own = isCoordinator(situation, situation.self) ? [] : [{ id: situation.self, identity, name }];
    const awaited = [...own, ...this.seen.filter(({ id }) => guests.includes(id))];
    if (awaited.length < Math.max(2, own.length + guests.length)) return;
    this.invite(awaited);
    this.decree({ awaited });
  }

  stop(): void {
    const { run } = this.membership.agenda;
    if (isActive(run)) this.post({ run: { ...run, state: 'stopped' } });
  }

  /** Ends the run as failed, for a reason that the cards do not show. */
  abandon(reason: string): void {
    const { run } = this.membership.agenda;
    if (isActive(run)) this.post({ run: { ...run, state: 'failed', reason } });
  }

  /** Asks those who pause to go on. Each decides for itself, and only one with public rows does. */
  resume(): void {
    const { run } = this.membership.agenda;
    if (isActive(run)) this.post({ run: { ...run, resumes: (run.resumes ?? 0) + 1 } });
  }

  /** Leaves the rest of this run to Newton steps, in its later epochs too. */
  hurry(): void {
    const { run } = this.membership.agenda;
    if (isActive(run) && !run.hurried) this.post({ run: { ...run, hurried: true } });
  }

  goOnWithout(ids: readonly string[]): void {
    this.reseat((seated) => seated.filter((id) => !ids.includes(id)));
  }

  admit(...ids: string[]): void {
    if (!this.isHost) return;
    this.invite(partnersOf(this.membership.situation, ids));
    this.reseat((seated) => [...new Set([...seated, ...ids])]);
  }

  lock(locked: boolean): void {
    this.membership.request({ type: 'lock', locked });
  }

  remove(peer: string): void {
    this.membership.request({ type: 'remove', peer });
    const { run, awaited } = this.membership.agenda;
    if (!run && awaited?.some(({ id }) => id === peer)) this.decree({ awaited: null });
    this.goOnWithout([peer]);
  }

  handOver(peer: string): void {
    const { identities, members, agenda, connected } = this.membership.situation;
    if (!this.isHost || !this.steers || !connected || !members.get(peer)?.online) return;
    if (agenda.mandate.deeds.length >= MAX_DEEDS - 1)
      this.membership.complaint = 'The role has been handed on as often as a room allows.';
    else {
      const course = agenda.coordinator ? { run: null } : {};
      const terms = { coordinator: null, inquiry: null, awaited: null };
      this.membership.postTerms(terms, course, identities.get(peer));
      this.membership.request({ type: 'hand over', peer });
    }
    this.changed();
  }

  /** Returns whether the agenda has changed. */
  steer(): boolean {
    const { situation } = this.membership;
    if (situation.host === situation.self && !isActive(situation.agenda.run)) this.takeNote();
    const step = this.steers && situation.connected && steer(situation);
    if (step) this.membership.postAgenda(step);
    return Boolean(step);
  }

  tick(elapsed: number): void {
    const { situation } = this.membership;
    const { agenda, members, host, steerer, self, connected } = situation;
    if (!connected) return this.waited.clear();
    // The server grants the claim once the host has been gone for longer than a reload takes.
    if (!members.get(steerer)?.online && this.isNeeded) this.membership.request({ type: 'claim' });
    // The server has missed a hand-over, or was given a copy from before it.
    const holdsRole = this.membership.charter?.founder === self || steerer === self;
    if (holdsRole && host !== self && members.get(host)?.online)
      this.membership.request({ type: 'hand over', peer: host });

    const silent = this.steers && agenda.plan?.dropSilentPeers ? silentIds(situation) : [];
    this.waited = new Map(silent.map((id) => [id, (this.waited.get(id) ?? 0) + elapsed]));
    const overdue = silent.filter((id) => (this.waited.get(id) ?? 0) >= this.timeouts.dropSilent);
    // If the rest hold their model, another epoch would only show them the silent peer's sums.
    const isWanted = seatIds(agenda.run).some(
      (id) => !silent.includes(id) && turnOf(situation, id)?.state !== 'done',
    );
    const isEnough = seatIds(agenda.run).length - overdue.length >= this.fewestSeats;
    if (overdue.length > 0 && isWanted && isEnough) this.goOnWithout(overdue);
  }

  private get isHost(): boolean {
    return this.membership.situation.host === this.membership.self;
  }

  /** Whether this peer should steer while nobody does: to move a run on, or to give the server a later plan. */
  private get isNeeded(): boolean {
    const { situation, dispute } = this.membership;
    const hasWork = isActive(situation.agenda.run) || steer(situation) !== undefined;
    return dispute !== undefined || this.isHost || (hasWork && heirOf(situation) === situation.self);
  }

  private invite(sites: readonly Partner[]): void {
    const { situation } = this.membership;
    if (!isCoordinator(situation, situation.self)) return;
    this.invited = [...new Set([...this.invited, ...sites.map(({ identity }) => identity)])];
  }

  private takeNote(): void {
    const { members, self } = this.membership.situation;
    const here = [...members].flatMap(([id, { card }]) =>
      id !== self && card.hasData && card.name ? { id, identity: card.identity, name: card.name } : [],
    );
    const all = [...new Map([...this.seen, ...here].map((site) => [site.id, site])).values()];
    const seen = all.filter(({ id }) => !this.membership.charter?.removed.includes(id)).slice(1 - MAX_PEERS);
    if (JSON.stringify(seen) !== JSON.stringify(this.seen)) this.seen = seen;
  }

  /** New terms end the last run. A list of awaited sites serves for one. */
  private decree(changes: Partial<Terms>): void {
    const { agenda } = this.membership;
    const terms = termsOf(agenda);
    if (!this.isHost || !this.steers) return;
    if (!changes.awaited && JSON.stringify({ ...terms, ...changes }) === JSON.stringify(terms)) return;
    this.membership.postTerms({ ...(agenda.run && { awaited: null }), ...changes }, { run: null });
    this.changed();
  }

  /** A coordinator must not be given the results of one site's rows. */
  private get fewestSeats(): number {
    return this.membership.agenda.coordinator ? 2 : 1;
  }

  private get steers(): boolean {
    return this.membership.charter?.host === this.membership.self;
  }

  private reseat(change: (seated: string[]) => string[]): void {
    const { situation } = this.membership;
    const { run } = situation.agenda;
    if (!isActive(run)) return;
    const ids = change(seatIds(run));
    if (ids.length === 0) this.stop();
    else if (ids.length !== run.seats.length) this.post(regroup(situation, run, ids));
  }

  private post(changes: Partial<Step>): void {
    if (!this.steers) return;
    this.membership.postAgenda(changes);
    this.changed();
  }
}
