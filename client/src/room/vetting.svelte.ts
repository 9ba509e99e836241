import type { Declaration } from '#shared/data/declared.ts';
import { noticeOf, OwnError } from '#shared/errors.ts';
import type { Plan } from '#shared/plan/plan.ts';
import type { Demands } from '#shared/privacy/demands.ts';
import type { Account } from '#shared/privacy/ledger.ts';
import type { ReleasedRows } from '#shared/release/row-sets.ts';
import { fewRowsOf } from '#shared/room/few-rows.ts';
import type { Partner } from '#shared/room/partners.ts';
import type { Job } from '#shared/room/runner.ts';
import { companyOf, turnOf } from '#shared/room/situation.ts';
import type { Cleared } from '#shared/room/vetting.ts';
import type { Footing, Steward } from '#shared/site/steward.ts';
import { isPublic, publicRowsOf, type Loaded } from '../data/shard.svelte.ts';
import { persistence } from '../store/persistence.svelte.ts';
import { storage } from '../store/site-storage.ts';
import { unassessed, type Assessment } from '../worker/assessment.ts';
import type { Joined } from './join.ts';

interface Question {
  loaded: Loaded;
  plan: Plan;
  /** How many peers this one would be among. */
  company: number;
  demands: Demands;
}

/** How this tab's shard fares under the room's plan: what its user is asked to agree to. */
export class Vetting {
  answer = $state.raw<Question & Assessment>();
  /** The standing limits, the known partners, and the budget that this file counts toward. */
  limits = $state.raw<Footing>();
  /** Permission to tell of few rows holds for one plan and one shard, so that other plans cannot probe the file. */
  #told = $state.raw<Question>();
  #asked?: Partial<Question>;
  /** Whether rows have been released since the last question. */
  #isStale = false;
  /** Tells the other tabs that the ledger, or the record of released rows, has changed. */
  readonly #news = new BroadcastChannel('p2d2 ledger');
  /** It is there once a file has been assessed, and nothing uses it before. */
  #records!: typeof import('./records.ts');
  #changes: Promise<unknown> = Promise.resolve();

  constructor(private readonly joined: Joined) {
    this.#news.onmessage = ({ data }) => (data === 'released' ? this.#askAgain() : void this.#recount());
  }

  close(): void {
    this.#news.onmessage = null;
  }

  follow(loaded?: Loaded): void {
    const { peer } = this.joined;
    const { view } = peer;
    const [plan, company] = [view.agenda.plan ?? undefined, companyOf(view, view.self)];
    const [asked, { demands }] = [this.#asked, view];
    const isSame =
      asked?.loaded === loaded &&
      asked?.plan === plan &&
      asked?.company === company &&
      asked.demands === demands;
    // The worker is the agent's while a run lasts.
    if (!loaded || (isSame && (!this.#isStale || turnOf(view, view.self)?.state === 'working'))) return;
    this.#isStale = false;
    // Until the answer comes, the peer holds a shard that is checked against no plan.
    if (asked?.loaded !== loaded) peer.hold({ plan: null, fault: null, share: shareOf(loaded) });
    const question = (this.#asked = { loaded, plan, company, demands });
    if (plan) void this.#assess({ loaded, plan, company, demands }, () => question === this.#asked);
    else this.answer = undefined;
  }

  /**
   * Agrees to the plan and the company as they were shown, and to no later ones. Returns whether the plan is still the room's.
   * @param told the number of peers that the consent text spoke of
   */
  accept(partners: readonly Partner[], told?: number): boolean {
    const { answer } = this;
    const { peer } = this.joined;
    if (!answer || answer.fault || answer.plan !== peer.view.agenda.plan) return false;
    if (answer.loaded !== this.#asked?.loaded || peer.view.block) return false;
    // Public rows need no company to hide in, so those who come and go in a class ask nobody again.
    if (isPublic(answer.loaded)) peer.accept('anyone', answer.loneRows?.lines);
    else peer.accept(partners, answer.loneRows?.lines, told ?? answer.company);
    return true;
  }

  /** What a coordinator that asks could be told. */
  async declarations(): Promise<Declaration[]> {
    this.#records = await import('./records.ts');
    return this.#steward().tellable(await this.joined.keeper.declarations());
  }

  get tellsFewRows(): boolean {
    const [told, { answer }] = [this.#told, this];
    return told !== undefined && told.plan === answer?.plan && told.loaded === answer.loaded;
  }

  tellFewRows(isOn: boolean): void {
    this.#told = isOn ? this.answer : undefined;
    this.#hold();
  }

  async vet(job: Job): Promise<Cleared> {
    const { answer } = this;
    if (!answer?.reach || answer.plan !== job.plan)
      throw new OwnError('The file was not checked against this plan.');
    const { allowsExact = false } = this.joined.peer.view.choices;
    const { reach, loaded } = answer;
    const digest = isPublic(loaded) ? undefined : await this.joined.keeper.digestOfRows();
    const clear = (): Promise<Cleared> => this.#steward().clear(job, reach, allowsExact, digest);
    return job.plan.privacy ? this.record(clear) : clear();
  }

  async remember(rows: ReleasedRows): Promise<void> {
    if (this.answer && isPublic(this.answer.loaded)) return;
    await storage.append(this.#records.RELEASED, rows);
    this.#news.postMessage('released');
    this.#askAgain();
  }

  /**
   * Makes a change to the ledger, after those that were asked for earlier.
   * @param name of the budget that this file is to count toward
   */
  record<T>(change: (account: Account) => Promise<T>, name?: string): Promise<T> {
    persistence.request();
    const made = this.#changes.then(() => change(this.#steward(name).account));
    this.#changes = made.catch(() => {});
    return made.finally(() => this.refresh());
  }

  /** After a change to what this browser holds a plan to. */
  refresh(): Promise<void> {
    this.#news.postMessage('ledger');
    return this.#recount();
  }

  #askAgain(): void {
    this.#isStale = true;
    this.follow(this.#asked?.loaded);
  }

  async #assess(question: Question, isCurrent: () => boolean): Promise<void> {
    const { loaded, plan, company, demands } = question;
    const { keeper } = this.joined;
    let assessment: Assessment;
    let limits: Footing | undefined;
    try {
      this.#records = await import('./records.ts');
      const guarded = isPublic(loaded)
        ? undefined
        : { demands, released: await this.#steward().released(plan) };
      if (!isCurrent()) return;
      assessment = await keeper.assess(plan, company, publicRowsOf(loaded), guarded);
      limits = await this.#steward().footing(plan);
    } catch (error) {
      const fault = { ...noticeOf(error), shareable: 'Its file could not be checked.' };
      assessment = { ...unassessed(loaded.summary.rows), fault };
    }
    if (!isCurrent()) return;
    this.answer = { ...question, ...assessment };
    this.limits = limits;
    this.#hold();
  }

  #hold(): void {
    const { answer, limits } = this;
    if (!answer || answer.loaded !== this.#asked?.loaded) return;
    const { plan, fault, loaded, reach, invalidity } = answer;
    this.joined.peer.hold({
      plan,
      fault: fault?.shareable ?? null,
      showsFault: answer.isHeaderFault || isPublic(loaded),
      share: shareOf(loaded),
      isPublic: isPublic(loaded),
      openMappings: answer.departures.filter(({ mapping }) => mapping.length > 0).length,
      keeps: this.tellsFewRows ? fewRowsOf(answer) : undefined,
      blockAmong: (company, { allowsExact = false }) =>
        invalidity ?? (limits && reach && this.#records.blockAmong(limits, reach, company, allowsExact)),
    });
  }

  #steward(name?: string): Steward {
    const loaded = this.#asked?.loaded;
    return new this.#records.Steward(
      storage,
      loaded?.source.file.name ?? '',
      name,
      loaded && isPublic(loaded) ? 'examples' : undefined,
    );
  }

  async #recount(): Promise<void> {
    const { answer } = this;
    const limits = answer?.reach && (await this.#steward().footing(answer.plan));
    if (answer !== this.answer) return;
    this.limits = limits;
    this.#hold();
  }
}

const shareOf = ({ source }: Loaded): number | null => source.example?.shard ?? null;
