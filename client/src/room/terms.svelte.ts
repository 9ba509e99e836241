import { noticeOf } from '#shared/errors.ts';
import type { Spend } from '#shared/privacy/accountant.ts';
import { fewRowsOf } from '#shared/room/few-rows.ts';
import { companyOf } from '#shared/room/situation.ts';
import type { Study } from '#shared/study/study.ts';
import type { Loaded } from '../data/shard.svelte.ts';
import type { Assessment } from '../worker/shard-keeper.ts';
import type { Joined } from './join.ts';
import { ledger } from './saved.ts';

interface Question {
  loaded: Loaded;
  study: Study;
  /** How many peers this one would be among. */
  company: number;
}

/** How this tab's shard fares under the room's study: what its user is asked to agree to. */
export class Terms {
  answer = $state.raw<Question & Assessment>();
  /** The file's earlier runs under differential privacy. */
  spends = $state.raw<Spend[]>([]);
  /** Leave to tell of few rows holds for one study and one shard, so that other studies cannot probe the file. */
  #told = $state.raw<Question>();
  #asked?: Partial<Question>;
  #fingerprint?: { file: File; digest: string };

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
  accept(): boolean {
    const { answer } = this;
    const { peer } = this.joined;
    if (!answer || answer.fault || answer.study !== peer.view.plan.study) return false;
    if (answer.loaded !== this.#asked?.loaded) return false;
    peer.accept(answer.company);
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

  spend(spend: Spend): void {
    this.spends = [...this.spends, spend];
    if (this.#fingerprint) void ledger.add(this.#fingerprint.digest, spend);
  }

  async #assess(question: Question, isCurrent: () => boolean): Promise<void> {
    const { loaded, study, company } = question;
    const { keeper } = this.joined;
    let assessment: Assessment;
    try {
      assessment = await keeper.assess(study, company);
      if (study.privacy) await this.#readLedger(loaded.source.file);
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

  async #readLedger(file: File): Promise<void> {
    if (file !== this.#fingerprint?.file) {
      this.#fingerprint = { file, digest: await this.joined.keeper.fingerprint(file) };
      this.spends = [];
    }
    const stored = await ledger.read(this.#fingerprint.digest);
    // Where storage is refused, this page's own count is the longer one.
    if (stored.length >= this.spends.length) this.spends = stored;
  }
}

const shareOf = ({ source }: Loaded): number | null => source.example?.shard ?? null;
