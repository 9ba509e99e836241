import { parsePlan } from '#shared/plan/plan.ts';
import type { Membership } from './membership.ts';
import type { Agenda } from './notes.ts';
import { heirOf, isActive, isReady, presentIds, seatIds, silentIds, turnOf } from './situation.ts';
import { begin, regroup, steer } from './steering.ts';

/** Where the plan allows it, a run goes on without a peer that has been waited for this long. */
const PATIENCE_MS = 15_000;

/** What a peer does as the host. A stand-in only keeps a run going, or stops it. */
export class Host {
  private waited = new Map<string, number>();

  /** @param changed to be called after each change to the agenda */
  constructor(
    private readonly membership: Membership,
    private readonly changed: () => void,
  ) {}

  /** Changes what is to be run. It ends the last run, and a new plan or topology needs everyone's consent again. */
  propose(given: Partial<Pick<Agenda, 'plan' | 'topology' | 'example'>>): void {
    const { agenda } = this.membership;
    // As the guests will read it, or their digests would differ.
    const changes = given.plan ? { ...given, plan: parsePlan(given.plan) } : given;
    if (this.isHost && JSON.stringify({ ...agenda, ...changes }) !== JSON.stringify(agenda))
      this.post({ ...changes, run: null });
  }

  /** Starts with those who are ready. */
  start(): void {
    const { situation } = this.membership;
    const guests = presentIds(situation).filter((id) => id !== situation.self && isReady(situation, id));
    if (this.isHost && situation.agenda.plan) this.post(begin(situation, [situation.self, ...guests]));
  }

  stop(): void {
    const { run } = this.membership.agenda;
    if (isActive(run)) this.post({ run: { ...run, state: 'stopped' } });
  }

  /** Leaves the rest of this run to Newton steps, in its later epochs too. */
  hurry(): void {
    const { run } = this.membership.agenda;
    if (isActive(run) && !run.hurried) this.post({ run: { ...run, hurried: true } });
  }

  goOnWithout(ids: readonly string[]): void {
    this.reseat((seated) => seated.filter((id) => !ids.includes(id)));
  }

  admit(id: string): void {
    if (this.isHost) this.reseat((seated) => [...new Set([...seated, id])]);
  }

  lock(locked: boolean): void {
    this.membership.request({ type: 'lock', locked });
  }

  remove(peer: string): void {
    this.membership.request({ type: 'remove', peer });
    this.goOnWithout([peer]);
  }

  handOver(peer: string): void {
    this.membership.request({ type: 'hand over', peer });
  }

  /** Returns whether the agenda has changed. */
  steer(): boolean {
    const { situation } = this.membership;
    const step = this.steers && situation.connected && steer(situation);
    if (step) this.membership.postAgenda(step);
    return Boolean(step);
  }

  tick(elapsed: number): void {
    const { situation } = this.membership;
    const { agenda, members, steerer, self, connected } = situation;
    if (!connected) return this.waited.clear();
    // The server grants the claim once the host has been gone for longer than a reload takes.
    if (isActive(agenda.run) && !members.get(steerer)?.online && heirOf(situation) === self)
      this.membership.request({ type: 'claim' });

    const silent = this.steers && agenda.plan?.dropSilentPeers ? silentIds(situation) : [];
    this.waited = new Map(silent.map((id) => [id, (this.waited.get(id) ?? 0) + elapsed]));
    const overdue = silent.filter((id) => (this.waited.get(id) ?? 0) >= PATIENCE_MS);
    // If the rest hold their model, another epoch would only show them the silent peer's sums.
    const isWanted = seatIds(agenda.run).some(
      (id) => !silent.includes(id) && turnOf(situation, id)?.state !== 'done',
    );
    if (overdue.length > 0 && isWanted) this.goOnWithout(overdue);
  }

  private get isHost(): boolean {
    return this.membership.charter?.founder === this.membership.self;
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

  private post(changes: Partial<Agenda>): void {
    if (!this.steers) return;
    this.membership.postAgenda(changes);
    this.changed();
  }
}
