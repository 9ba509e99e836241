// A headless peer's own side of a plan: how its table fares, and what its limits allow.
import { loneRowsOf, reachOf, reviewPlan, studiesOf, type PlanReview } from '#shared/analyses/review.ts';
import { declarationsOf, type Declaration } from '#shared/data/declared.ts';
import { matchKey, type Table } from '#shared/data/table.ts';
import { refusalOver, type LoneRows } from '#shared/design/lone-rows/find.ts';
import { InputError, type Fault } from '#shared/errors.ts';
import { onlyStudy, type Plan } from '#shared/plan/plan.ts';
import type { Demands } from '#shared/privacy/demands.ts';
import { DEFAULT_DELTA_LIMIT } from '#shared/privacy/ledger.ts';
import { amendedBarred, standingWords, type Standing } from '#shared/privacy/standing.ts';
import type { ReleasedRows } from '#shared/release/row-sets.ts';
import { fewRowsOf } from '#shared/room/few-rows.ts';
import type { Holding } from '#shared/room/view.ts';
import type { Job } from '#shared/room/runner.ts';
import type { Cleared } from '#shared/room/vetting.ts';
import { markVerified } from '#shared/site/acquaintances.ts';
import { digestOfRows } from '#shared/site/log.ts';
import { blockAmong, Steward, type Footing } from '#shared/site/steward.ts';
import type { Storage } from '#shared/site/storage.ts';
import { remarksFor } from '#shared/study/remarks.ts';
import { reviewShard, type Review } from '#shared/study/review.ts';
import { noticesRowByRow } from '#shared/study/row-by-row.ts';
import type { Study } from '#shared/study/study.ts';
import { listed } from '#shared/wording.ts';
import { departureWords } from './departures.ts';
import { throwWithFlags, withFlags } from './remedies.ts';
import { rowByRow } from './row-by-row.ts';

export interface SiteOptions extends Demands {
  /** Lets the room know if a study keeps under half, or under a tenth, of the rows. */
  tellFewRows?: boolean;
  /**
   * A reason to stay out that rests on the rows. It is kept from the room as a fault in a cell is. To refuse in
   * `accept` would instead let a host learn from every study that this peer stays for. It is asked of each regression of a plan.
   */
  objection?(study: Study, review: Review): InputError | undefined;
  /**
   * Refuses a private run that would take the running budget past this ε. It lasts until set again; null lifts it.
   * The call that sets it refuses an exact study too, and later ones warn of that.
   */
  budget?: number | null;
  /** The limit on δ that goes with `budget`. */
  budgetDelta?: number;
  /** All tables count toward one budget, unless another is named for other people's rows. */
  budgetName?: string;
  /** Columns that no study may use, in this call or a later one, under their present names or earlier ones. */
  barColumns?: string[];
  /** Lifts that for these columns. */
  unbarColumns?: string[];
  /** The fewest other sites in a run. It lasts until set again; 0 lifts it. */
  minPartners?: number;
  /** Whether a study may have interactions, functions, splines or offsets. It lasts until set again. */
  computedTerms?: Standing['computedTerms'];
  /** Whether a partner or coordinator may be one whose fingerprint is not verified. It lasts until set again. */
  unverified?: Standing['unverified'];
  /** Fingerprints that were compared with their holders. They count as verified in later calls too. */
  verified?: string[];
  /** The file that keeps the budgets and the standing limits. The site's identity, partners and log are kept beside it. */
  ledger?: string;
}

export interface Finding {
  plan: Plan;
  /** As this plan reads it. */
  table: Table;
  review: PlanReview;
  loneRows?: LoneRows;
  limits: Footing;
  holding: Holding;
}

type Reviewed = Pick<Finding, 'plan' | 'review' | 'loneRows'> & Pick<Holding, 'keeps'> & { released: string };

export class Site {
  readonly #steward: Steward;
  /** The reading for private studies. */
  #fixed?: Promise<Table>;
  #reviewed?: Reviewed;

  constructor(
    private readonly given: Table,
    private readonly options: SiteOptions,
    private readonly storage: Storage,
    private readonly notify: (message: string) => void,
  ) {
    this.#steward = new Steward(storage, given.name, options.budgetName);
  }

  /** Writes down the limits that this call sets. Returns the standing ones in words. */
  async settle(): Promise<string[]> {
    const {
      budget,
      budgetDelta,
      barColumns = [],
      unbarColumns = [],
      minPartners,
      computedTerms,
      unverified,
      verified = [],
    } = this.options;
    if (budgetDelta !== undefined && typeof budget !== 'number')
      throw new InputError('A limit on δ goes with one on ε. Give --budget too.');
    if (![barColumns, unbarColumns].every((names) => Array.isArray(names) && names.every(isText)))
      throw new InputError('Columns to bar or unbar are given as a list of names.');
    for (const fingerprint of [verified].flat()) await markVerified(this.storage, fingerprint, true);
    const standing = await this.#steward.account.amend((before) => ({
      barred: amendedBarred(before.barred, barColumns, unbarColumns),
      minPartners: minPartners ?? before.minPartners,
      computedTerms: computedTerms ?? before.computedTerms,
      unverified: unverified ?? before.unverified,
    }));
    if (budget !== undefined)
      await this.#steward.account.settle(
        budget === null ? null : { epsilon: budget, delta: budgetDelta ?? DEFAULT_DELTA_LIMIT },
      );
    const names = new Set(
      this.given.columns.flatMap(({ name, formerNames = [] }) => [name, ...formerNames].map(matchKey)),
    );
    const absent = barColumns.filter((name) => !names.has(matchKey(name)));
    if (absent.length > 0)
      this.notify(`${this.given.name} has no column ${listed(absent)}. The name is barred all the same.`);
    return standingWords(standing);
  }

  /** The plan has passed its check. */
  async examine(plan: Plan): Promise<Finding> {
    const table = await this.#tableFor(plan);
    const released = await this.#steward.released(plan);
    if (this.#reviewed?.plan !== plan || this.#reviewed.released !== JSON.stringify(released))
      this.#reviewed = this.#review(table, plan, released);
    const { review, loneRows, keeps } = this.#reviewed;
    const [limits, reach] = [await this.#steward.footing(plan), reachOf(table, plan)];
    const holding: Holding = {
      plan,
      share: null,
      fault: review.fault?.shareable ?? null,
      showsFault: review.isHeaderFault,
      keeps,
      blockAmong: (company) => blockAmong(limits, reach, company, this.#allowsExact),
    };
    return { plan, table, review, loneRows, limits, holding };
  }

  async vet(job: Job): Promise<Cleared> {
    const reach = reachOf(await this.#tableFor(job.plan), job.plan);
    return this.#steward.clear(job, reach, this.#allowsExact, await digestOfRows(this.given));
  }

  /** @param only the columns of an approved plan */
  declarations(only?: readonly string[]): Promise<Declaration[]> {
    return this.#steward.tellable(declarationsOf(this.given), only);
  }

  get #allowsExact(): boolean {
    return typeof this.options.budget !== 'number';
  }

  async #tableFor({ privacy }: Plan): Promise<Table> {
    return privacy ? (this.#fixed ??= rowByRow(this.given, this.notify).catch(throwWithFlags)) : this.given;
  }

  #review(table: Table, plan: Plan, released: ReleasedRows[]): Reviewed {
    const { notify, options } = this;
    const [review, studies] = [reviewPlan(table, plan), studiesOf(plan)];
    for (const remark of studies.flatMap((study) => [
      ...remarksFor(table.columns, study),
      ...noticesRowByRow(table, study),
    ]))
      notify(`${table.name}: ${withFlags(remark, false)}`);
    for (const departure of review.departures) notify(departureWords(departure));
    const loneRows = loneRowsOf(table, plan, options, released);
    const stop = loneRows && options.loneRows === 'stop' ? stopAt(table, loneRows) : null;
    const objection = (): InputError | undefined =>
      review.analyses
        .flatMap((each) => each.review ?? [])
        .map((own, at) => options.objection?.(studies[at], own))
        .find(Boolean);
    const fault = review.fault ?? objection() ?? stop;
    if (fault) notify(withFlags(fault, false));
    // Without a formula or a plan's conditions, or word of few rows would answer a question about the cells.
    const study = options.tellFewRows && onlyStudy(plan);
    const keeps =
      study && !study.inline
        ? fewRowsOf(study.formula ? reviewShard(table, { ...study, formula: null }) : review)
        : undefined;
    return { plan, review: { ...review, fault }, loneRows, keeps, released: JSON.stringify(released) };
  }
}

const stopAt = (table: Table, loneRows: LoneRows): Fault => ({
  message: `${table.name}: ${loneRows.message} Have the study changed, or pass --lone-rows allow to rely on the other sites as cover.`,
  shareable: refusalOver(table, loneRows).shareable,
});

const isText = (name: unknown): boolean => typeof name === 'string';
