import type { PlanOutcome } from '#shared/agent/events.ts';
import type { Disclosure } from '#shared/analyses/disclosure.ts';
import type { PlanFile } from '#shared/analyses/plan-file.ts';
import type { PlanReview } from '#shared/analyses/review.ts';
import type { Declaration } from '#shared/data/declared.ts';
import type { LoneRows } from '#shared/design/lone-rows/find.ts';
import type { Plan } from '#shared/plan/plan.ts';
import type { Spend } from '#shared/privacy/accountant.ts';
import type { Balance } from '#shared/privacy/ledger.ts';
import type { Partner } from '#shared/room/partners.ts';
import type { Review } from '#shared/study/review.ts';
import type { Study } from '#shared/study/study.ts';
import type { SiteOptions } from './site.ts';
import type { Manners } from './visit.ts';

/** What a peer is asked to agree to. */
export interface Terms {
  study: Study;
  peers: number;
  /** The other peers, with their identity keys. Consent lapses when one of them is gone or replaced. */
  partners: Partner[];
  /** A host without rows. It is nobody's cover, and gets the record. */
  coordinator?: Partner;
  /** The keys, of those, whose fingerprints this site has verified. */
  verified: string[];
  /** If it has a `fault`, a peer that accepts shows as ready, and fails when the study is run. */
  review: Review;
  disclosure: Disclosure;
  warnings: string[];
  /** Also among the warnings. To accept is to rely on the other sites as cover, unless `loneRows` is 'stop'. */
  loneRows?: LoneRows;
  /** Under differential privacy: how the file is read. */
  reading?: string;
  /** What earlier epochs of this call have spent under differential privacy. */
  spent: Spend;
  /** Under differential privacy: the running budget, over all calls. */
  budget?: Balance;
}

/** The same for a plan of analyses. */
export interface PlanTerms extends Omit<Terms, 'study' | 'review'> {
  plan: Plan;
  review: PlanReview;
}

export interface JoinOptions extends SiteOptions, Manners {
  /** Asked for each study, and again whenever consent lapses. To refuse is to leave the room. */
  accept(terms: Terms): boolean | Promise<boolean>;
  /** Whether a coordinator that asks may have these names and types. By default only with `plan`, and only of its columns. */
  tellColumns?(columns: readonly Declaration[], coordinator: Partner): boolean | Promise<boolean>;
  /**
   * Whether the room may read why the table does not fit a study, or why this peer failed in a run. It is given the
   * very words. By default the room learns only that a column is lacking, or in a run that there is a fault.
   */
  tellReason?(reason: string): boolean;
  /** To compare with the other peers'. Called before `accept`, and whenever the members change. */
  onFingerprint?(fingerprint: string, peers: number): void;
  /** Where this peer's agent stands, as a line of text; called often while it works. */
  onProgress?(text: string): void;
  /** Why the table does not fit the study, or how a column differs from the codebook or the pooled one. */
  onNotice?(message: string): void;
}

export interface PlanJoinOptions extends Omit<JoinOptions, 'accept'>, Partial<Pick<JoinOptions, 'accept'>> {
  /** As `accept`, for any plan. Without it a peer takes part in single studies only, which go to `accept` if that is given. */
  acceptPlan(terms: PlanTerms): boolean | Promise<boolean>;
  /** The only plan that it takes part in. Any other ends the call, with the difference named. */
  plan?: PlanFile;
  /** With `plan`: is given each run's outcome, while the peer stays for later runs until `signal` ends the call. */
  stay?(outcome: PlanOutcome): void;
}
