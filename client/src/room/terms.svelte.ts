import { noticeOf } from '#shared/errors.ts';
import type { Spend } from '#shared/privacy/accountant.ts';
import { Account, type Balance } from '#shared/privacy/ledger.ts';
import { fewRowsOf } from '#shared/room/few-rows.ts';
import { companyOf } from '#shared/room/situation.ts';
import type { Study } from '#shared/study/study.ts';
import { isPublic, publicRowsOf, type Loaded } from '../data/shard.svelte.ts';
import { book } from '../store/book.ts';
import type { Assessment } from '../worker/shard-keeper.ts';
import type { Joined } from './join.ts';

interface Question {
  loaded: Loaded;
  study: Study;
  /** How many peers this one would be among. */
  company: number;
}

/** How this tab's shard fares under the room's study: what its user is asked to agree to. */
export class Terms {
  answer = $state.raw<Question & Assessment>();
  /** Under differential privacy: the budget that this file counts toward. */
  balance = $state.raw<Balance>();
  /** Leave to tell of few rows holds for one study and one shard, so that other studies cannot probe the file. */
  #told = $state.raw<Question>();
  #asked?: Partial<Question>;

  constructor(private readonly joined: Joined) {}

  follow(loaded?: Loaded): void {
    const { peer } = this.joined;
    const { view } = peer;
    const [study, company] = [view.plan.study ?? undefined, companyOf(view, view.self)];
    const asked = this.#asked;
    if (!loaded || (asked?.loaded === loaded && asked.study === study && asked.company === company)) return;
    // Until the answer comes, the peer holds a shard that is checked against no study.
    if (asked?.loaded !== loaded) peer.hold({ study: null, fault: null, share: shareOf(loaded) });
    const question = (this.#asked = { loaded, study, company });
    if (study) void this.#assess({ loaded, study, company }, () => question === this.#asked);
    else this.answer = undefined;
  }

  /** Agrees to the study as it was shown, and to no later one. Returns whether that is still the room's. */
  accept(among = Infinity): boolean {
    const { answer } = this;
    const { peer } = this.joined;
    if (!answer || answer.fault || answer.study !== peer.view.plan.study) return false;
    if (answer.loaded !== this.#asked?.loaded || this.balance?.isOver) return false;
    // Public rows need no company to hide in, so those who come and go in a class ask nobody again.
    peer.accept(isPublic(answer.loaded) ? 2 : Math.min(answer.company, among));
    return true;
  }

  get tellsFewRows(): boolean {
    const [told, { answer }] = [this.#told, this];
    return told !== undefined && told.study === answer?.study && told.loaded === answer.loaded;
  }

  tellFewRows(isOn: boolean): void {
    this.#told = isOn ? this.answer : undefined;
    if (this.answer?.loaded === this.#asked?.loaded) this.#hold();
  }

  /** Pays for a run that is about to begin, or refuses it. Another tab may have spent since consent was given. */
  async charge(spend: Spend): Promise<void> {
    await this.#account()
      .charge(spend)
      .finally(() => this.#count());
  }

  /** Counts this file toward a budget from now on, and perhaps sets that budget's limit. */
  async settle(name: string, limit?: Spend | null): Promise<void> {
    await this.#account(name).settle(limit);
    await this.#count();
    if (this.balance?.isOver && this.joined.peer.memory.consent) this.joined.peer.withdraw();
  }

  async #assess(question: Question, isCurrent: () => boolean): Promise<void> {
    const { loaded, study, company } = question;
    const { keeper } = this.joined;
    let assessment: Assessment;
    try {
      assessment = await keeper.assess(study, company, publicRowsOf(loaded));
      await this.#count();
    } catch (error) {
      const fault = { ...noticeOf(error), shareable: 'Its file could not be checked.' };
      assessment = {
        rows: loaded.summary.rows,
        usable: 0,
        costliest: null,
        terms: 0,
        warnings: [],
        departures: [],
        fault,
      };
    }
    if (!isCurrent()) return;
    this.answer = { ...question, ...assessment };
    this.#hold();
  }

  #hold(): void {
    if (!this.answer) return;
    const { study, fault, loaded } = this.answer;
    const keeps = this.tellsFewRows ? fewRowsOf(this.answer) : undefined;
    this.joined.peer.hold({ study, fault: fault?.shareable ?? null, share: shareOf(loaded), keeps });
  }

  #account(name?: string): Account {
    const loaded = this.#asked?.loaded;
    return new Account(
      book,
      loaded?.source.file.name ?? '',
      name,
      loaded && isPublic(loaded) ? 'examples' : undefined,
    );
  }

  async #count(): Promise<void> {
    const asked = this.#asked;
    const privacy = asked?.study?.privacy;
    const balance = privacy ? await this.#account().balance(privacy) : undefined;
    if (asked === this.#asked) this.balance = balance;
  }
}

const shareOf = ({ source }: Loaded): number | null => source.example?.shard ?? null;
