import type { Table } from '#shared/data/table.ts';
import type { LoneRows } from '#shared/design/lone-rows/find.ts';
import { InputError, RunError } from '#shared/errors.ts';
import type { PlanOutcome } from '#shared/agent/events.ts';
import type { Dial } from '#shared/mesh/wire.ts';
import type { Spend } from '#shared/privacy/accountant.ts';
import { isOneStudy, type Plan } from '#shared/plan/plan.ts';
import { withSignatures } from '#shared/plan/signatures.ts';
import { describeDisclosure, type Disclosure } from '#shared/analyses/disclosure.ts';
import { isPrivatePlan, type PlanFile } from '#shared/analyses/plan-file.ts';
import { invalidity, type PlanReview } from '#shared/analyses/review.ts';
import { disclosureWarnings } from '#shared/analyses/risks.ts';
import type { Block } from '#shared/privacy/standing.ts';
import { checkedDemands } from '#shared/privacy/demands.ts';
import { uncountedWarning } from '#shared/privacy/disclosure.ts';
import { exactWarning, overdrawn, runOf, totalSpent, type Balance } from '#shared/privacy/ledger.ts';
import { secretIn } from '#shared/room/invitation.ts';
import { newMemory, Peer, type View } from '#shared/room/peer.ts';
import { progressLine } from '#shared/room/progress-words.ts';
import {
  companyOf,
  isActive,
  isReady,
  listedIds,
  nounOf,
  roomFingerprint,
  seatIds,
  signaturesIn,
} from '#shared/room/situation.ts';
import { partnersOf, type Partner } from '#shared/room/partners.ts';
import { statusOf } from '#shared/room/status.ts';
import { vetted } from '#shared/room/vetting.ts';
import type { Review } from '#shared/study/review.ts';
import type { Study } from '#shared/study/study.ts';
import { present } from '#shared/wording.ts';
import { approvalOf } from './approval.ts';
import { withFlags } from './remedies.ts';
import { Site, type Finding, type SiteOptions } from './site.ts';
import { threadRunner } from './thread-runner.ts';

/** What a peer is asked to agree to. */
export interface Terms {
  study: Study;
  peers: number;
  /** The other peers, with their identity keys. Consent lapses when one of them is gone or replaced. */
  partners: Partner[];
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

export interface JoinOptions extends SiteOptions {
  /** Asked for each study, and again whenever consent lapses. To refuse is to leave the room. */
  accept(terms: Terms): boolean | Promise<boolean>;
  /** As the other peers see it; by default "Site N". */
  name?: string;
  /**
   * Whether the room may read why the table does not fit a study, or why this peer failed in a run. It is given the
   * very words. By default the room learns only that a column is lacking, or in a run that there is a fault.
   */
  tellReason?(reason: string): boolean;
  /** To compare with the other peers'. Called before `accept`, and whenever the members change. */
  onFingerprint?(fingerprint: string, peers: number): void;
  signal?: AbortSignal;
  onStatus?(text: string): void;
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

/** What a peer does that founds the room. It returns whether nothing else is to be done yet. */
export type Hosting = (peer: Peer) => boolean;

const SINGLE_ONLY: Block = {
  kind: 'single',
  message:
    'The host has set a plan that is more than one study. This peer stays out, since it was given no acceptPlan.',
};

const CONCEALED =
  'The room is not told of this fault. This peer shows as ready if it accepts, and fails if the study is run.';

/** Takes part in a room over WebRTC, until a run that seats this peer ends. */
export async function joinRoom(
  link: string,
  given: Table,
  options: Partial<PlanJoinOptions>,
  hosting?: Hosting,
): Promise<PlanOutcome> {
  if (!URL.canParse(link) || !/^https?:/.test(link)) {
    throw new InputError('The link must be the whole invitation, from http to its end. Put it in quotes.');
  }
  if (options.stay && (!options.plan || isPrivatePlan(options.plan)))
    throw new InputError(
      'A peer stays for later runs only of the plan that it is given, and not of one that spends a privacy budget.',
    );
  const demands = checkedDemands(options);
  const secret = secretIn(new URL(link).hash);
  const [dial, { connectTo }] = await Promise.all([nativeDial(), import('#shared/mesh/socket.ts')]);
  const told = new Set<string>();
  const notify = (message: string): void => {
    if (!told.has(message)) options.onNotice?.(message);
    told.add(message);
  };
  const site = new Site(given, options, notify);
  const approval = options.plan === undefined ? undefined : await approvalOf(options.plan, given);
  const standing = await site.settle();
  if (standing.length > 0) options.onStatus?.(`Your standing limits: ${standing.join('; ')}.`);
  options.signal?.throwIfAborted();

  let resolve: (outcome: PlanOutcome) => void;
  let reject: (error: unknown) => void;
  const promise = new Promise<PlanOutcome>((...settlers) => ([resolve, reject] = settlers));
  const spends: Spend[] = [];
  /** The plan that was last taken up, and the one that a run has seated this peer for. */
  let [latest, seatedFor]: (Plan | null | undefined)[] = [];
  let found: Finding | undefined;
  /** The last plan that it stayed out of without a look at its rows. */
  let refused: Plan | undefined;
  let outcome: PlanOutcome | undefined;
  let converged: boolean | undefined;
  let [isAsking, isOver, hasStayed, status] = [false, false, false, ''];
  let [fingerprint, offered] = ['', ''];

  /** Asks once for each plan and reason. */
  const mayTell = (digest: string, reason: string): boolean => {
    if (offered === digest + reason) return false;
    offered = digest + reason;
    return options.tellReason?.(reason) ?? false;
  };
  const signed = async ({ record, own }: PlanOutcome): Promise<PlanOutcome> => ({
    record: await withSignatures(record, signaturesIn(peer.view)),
    own,
  });
  const showFingerprint = (view: View): void => {
    const [peers, now] = [listedIds(view).length, roomFingerprint(view)];
    if (peers > 1 && now !== fingerprint) options.onFingerprint?.((fingerprint = now), peers);
  };
  const examine = async (plan: Plan): Promise<void> => {
    const block = invalidity(plan) ?? (options.acceptPlan || isOneStudy(plan) ? undefined : SINGLE_ONLY);
    if (block) {
      [found, refused] = [undefined, plan];
      return peer.hold({ plan, fault: null, share: null, blockAmong: () => block });
    }
    approval?.(plan);
    const finding = await site.examine(plan);
    if (isOver || plan !== latest) return;
    found = finding;
    peer.hold(finding.holding);
  };
  const termsOf = (view: View, { plan, table, review, loneRows, limits }: Finding): PlanTerms => {
    const peers = companyOf(view, view.self);
    return {
      plan,
      peers,
      partners: partnersOf(view),
      review,
      disclosure: describeDisclosure(plan, peers, view.agenda.topology, undefined, demands),
      warnings: present([
        review.fault && CONCEALED,
        exactWarning(limits),
        ...uncountedWarning(plan, demands),
        ...disclosureWarnings(table, plan, peers, loneRows),
      ]),
      loneRows,
      reading: table.statement?.choices,
      spent: totalSpent(spends.map(runOf)),
      budget: plan.privacy ? limits.balance : undefined,
    };
  };
  const ask = async (plan: Plan): Promise<void> => {
    isAsking = true;
    // An earlier epoch, or another call, may have changed the ledger.
    await examine(plan);
    const { view } = peer;
    if (!isOver && found?.plan === view.agenda.plan && needsConsent(view)) {
      const terms = termsOf(view, found);
      const lines = terms.review.fault ? undefined : terms.loneRows?.lines;
      const { study } = view;
      const answer =
        study && options.accept ? options.accept({ ...terms, study }) : options.acceptPlan?.(terms);
      if (!(await answer))
        throw new RunError(`The ${nounOf(view)} was not accepted, so this peer has left the room.`);
      if (peer.view.digest === view.digest) peer.accept(partnersOf(view), lines);
    }
    isAsking = false;
    if (!isOver) follow(peer.view);
  };
  const follow = (view: View): void => {
    const { connection, agenda, self, progress } = view;
    const { text, tone } = statusOf(view, converged);
    if (connection.is === 'refused') return reject(new InputError(text));
    if (connection.is === 'offline' && !connection.wasOnline) {
      return reject(new RunError(`The server at ${new URL(link).host} cannot be reached. Check the link.`));
    }
    if (view.reason && mayTell(view.digest, view.reason)) return peer.tell(view.reason);
    if (!view.reason) offered = '';
    if (!outcome) showFingerprint(view);
    const { plan } = agenda;
    if (seatIds(agenda.run).includes(self) && (isActive(agenda.run) || !hasStayed)) seatedFor ??= plan;
    // A run shows whether the table fits, so a call is seated for one plan only, whatever the host says of the run.
    if (seatedFor && (!isActive(agenda.run) || plan !== seatedFor)) {
      if (options.stay && !view.failure) {
        if (outcome) signed(outcome).then(options.stay).catch(reject);
        [outcome, seatedFor, hasStayed] = [undefined, undefined, true];
        return follow(view);
      }
      // It stays until all are done: another peer may need a new epoch.
      if (outcome) return resolve(outcome);
      const fault = view.failure && found?.review.fault;
      if (fault) return reject(new InputError(fault.message, fault.shareable, fault.remedies));
      const hasEnded = agenda.run && plan === seatedFor;
      return reject(new RunError(hasEnded ? text : 'The host ended the run.', view.remedies));
    }
    if (outcome && !view.connected && !options.stay) return resolve(outcome);
    for (const notice of progress?.notices ?? []) notify(withFlags(notice, false));
    if (plan !== latest) {
      latest = plan;
      if (plan) return void examine(plan).catch(reject);
    }
    if (plan && plan !== found?.plan && plan !== refused) return;
    if (found && !isAtWork(view)) {
      if (view.block?.kind === 'budget') return reject(overdrawn(found.limits.balance));
      if (view.block?.kind === 'exact') {
        const advice = 'Ask the host for differential privacy, or join without --budget.';
        return reject(new InputError(`${exactWarning(found.limits)} ${advice}`));
      }
    }
    if (hosting?.(peer)) return;
    if (plan && needsConsent(view)) {
      if (!isAsking) ask(plan).catch(reject);
    } else if (text !== status) options.onStatus?.((status = text));
    if (progress && tone === 'busy') options.onProgress?.(progressLine(progress));
  };

  const peer: Peer = new Peer({
    secret,
    memory: { ...newMemory(hosting !== undefined), demands },
    attended: false,
    connect: connectTo(link),
    dial,
    runner: vetted(
      threadRunner(() => found!.table),
      (job) => site.vet(job),
    ),
    onChange() {
      try {
        follow(peer.view);
      } catch (error) {
        reject(error);
      }
    },
    onOutcome: (reached) => ([outcome, converged] = [reached, reached.record.converged]),
    onSpend: (spend) => spends.push(spend),
    onRelease: (rows) => site.remember(rows),
  });
  peer.rename(options.name ?? '');
  peer.hold({ plan: null, fault: null, share: null });
  const abort = (): void => reject(options.signal?.reason);
  options.signal?.addEventListener('abort', abort);
  return promise.then(signed).finally(() => {
    isOver = true;
    options.signal?.removeEventListener('abort', abort);
    // A peer that leaves for good takes its card along, and with it the reason that it has just given.
    const { reason, refusal } = peer.view.members.get(peer.view.self)?.card ?? {};
    peer.close(!outcome && !reason && !refusal);
    return site.flush();
  });
}

/** Under differential privacy consent is used up as an epoch begins, and is not needed again before the next. */
const isAtWork = ({ agenda: { run }, self }: View): boolean =>
  run?.state === 'running' && seatIds(run).includes(self);

/** It goes by what the room sees, so that a fault which the room does not know of changes nothing. */
const needsConsent = (view: View): boolean =>
  !isAtWork(view) && !isReady(view, view.self) && !view.block && !view.members.get(view.self)?.card.fault;

async function nativeDial(): Promise<Dial> {
  const wrtc = await import('@roamhq/wrtc').catch(() => {
    throw new InputError(
      'To join a room, Node needs the optional package @roamhq/wrtc: npm install @roamhq/wrtc',
    );
  });
  const { dialWebRtc } = await import('#shared/mesh/webrtc.ts');
  return dialWebRtc(wrtc.default);
}
