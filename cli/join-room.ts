import type { PlanOutcome } from '#shared/agent/events.ts';
import { describeDisclosure } from '#shared/analyses/disclosure.ts';
import { isPrivatePlan } from '#shared/analyses/plan-file.ts';
import { invalidity } from '#shared/analyses/review.ts';
import { disclosureWarnings } from '#shared/analyses/risks.ts';
import type { Table } from '#shared/data/table.ts';
import { InputError, RunError } from '#shared/errors.ts';
import type { Dial } from '#shared/mesh/wire.ts';
import { isOneStudy, type Plan } from '#shared/plan/plan.ts';
import { withSignatures } from '#shared/plan/signatures.ts';
import type { Spend } from '#shared/privacy/accountant.ts';
import { checkedDemands } from '#shared/privacy/demands.ts';
import { exactWarning, overdrawn, runOf, totalSpent } from '#shared/privacy/ledger.ts';
import type { Block } from '#shared/privacy/standing.ts';
import { coordinatorOf, partnersOf } from '#shared/room/partners.ts';
import { progressLine } from '#shared/room/progress-words.ts';
import {
  companyOf,
  isActive,
  isReady,
  lacksSecondSite,
  listedIds,
  isCoordinator,
  nounOf,
  roomFingerprint,
  seatIds,
  signaturesIn,
} from '#shared/room/situation.ts';
import { statusOf } from '#shared/room/status.ts';
import { vetted } from '#shared/room/vetting.ts';
import type { View } from '#shared/room/view.ts';
import { acquaintanceOf, everyoneIn } from '#shared/site/acquaintances.ts';
import { RELEASED, risksOf } from '#shared/site/steward.ts';
import { present } from '#shared/wording.ts';
import { Approval } from './approval.ts';
import { FileStorage } from './file-storage.ts';
import type { PlanJoinOptions, PlanTerms } from './join-options.ts';
import { withFlags } from './remedies.ts';
import { Site, type Finding } from './site.ts';
import { onceEach } from './terminal.ts';
import { threadRunner } from './thread-runner.ts';
import { checkDestination, visit, type Destination, type Visit } from './visit.ts';

/** What a peer does that hosts the room. It returns whether nothing else is to be done yet. */
export type Hosting = (visit: Visit<PlanOutcome>) => boolean;

/** For a coordinator that is there to fetch the record. */
const HANDING_OVER_MS = 60_000;

const SINGLE_ONLY: Block = {
  kind: 'single',
  message:
    'The host has set a plan that is more than one study. This peer stays out, since it was given no acceptPlan.',
};

const CONCEALED =
  'The room is not told of this fault. This peer shows as ready if it accepts, and fails if the study is run.';

/** Takes part in a room over WebRTC, until a run that seats this peer ends. */
export async function joinRoom(
  destination: Destination,
  given: Table,
  options: Partial<PlanJoinOptions>,
  hosting?: Hosting,
): Promise<PlanOutcome> {
  checkDestination(destination);
  if (options.stay && (!options.plan || isPrivatePlan(options.plan)))
    throw new InputError(
      'A peer stays for later runs only of the plan that it is given, and not of one that spends a privacy budget.',
    );
  const demands = checkedDemands(options);
  const dial = await nativeDial();
  const notify = onceEach(options.onNotice);
  const storage = new FileStorage(notify, options.ledger);
  const site = new Site(given, options, storage, notify);
  const approval = options.plan === undefined ? undefined : await Approval.of(options.plan, given);
  const standing = await site.settle();
  if (standing.length > 0) options.onStatus?.(`Your standing limits: ${standing.join('; ')}.`);
  options.signal?.throwIfAborted();

  let own: Visit<PlanOutcome>;
  const spends: Spend[] = [];
  /** The plan that was last taken up, and the one that a run has seated this peer for. */
  let [latest, seatedFor]: (Plan | null | undefined)[] = [];
  let found: Finding | undefined;
  /** The last plan that it stayed out of without a look at its rows. */
  let refused: Plan | undefined;
  let outcome: PlanOutcome | undefined;
  let converged: boolean | undefined;
  let [isAsking, status, fingerprint, offered, answered] = [false, '', '', '', ''];
  /** Runs up to this epoch ended before the call began, or have been handed to `stay`. */
  let pastEpoch: number | undefined;
  let leaving: ReturnType<typeof setTimeout> | undefined;

  /** Asks once for each plan and reason. */
  const mayTell = (digest: string, reason: string): boolean => {
    if (offered === digest + reason) return false;
    offered = digest + reason;
    return options.tellReason?.(reason) ?? false;
  };
  const signed = async ({ record, ...rest }: PlanOutcome): Promise<PlanOutcome> => ({
    record: await withSignatures(record, signaturesIn(own.peer.view)),
    ...rest,
  });
  const showFingerprint = (view: View): void => {
    const [peers, now] = [
      listedIds(view).filter((id) => !isCoordinator(view, id)).length,
      roomFingerprint(view),
    ];
    if (peers > 1 && now !== fingerprint) options.onFingerprint?.((fingerprint = now), peers);
  };
  const examine = async (plan: Plan): Promise<void> => {
    const block = invalidity(plan) ?? (options.acceptPlan || isOneStudy(plan) ? undefined : SINGLE_ONLY);
    if (block) {
      [found, refused] = [undefined, plan];
      return own.peer.hold({ plan, fault: null, share: null, blockAmong: () => block });
    }
    approval?.check(plan);
    const finding = await site.examine(plan);
    if (own.isOver || plan !== latest) return;
    found = finding;
    own.peer.hold(finding.holding);
  };
  const answerInquiry = async (view: View): Promise<void> => {
    const [{ inquiry }, coordinator] = [view.agenda, coordinatorOf(view)];
    const question = JSON.stringify([inquiry, coordinator?.identity]);
    if (!inquiry || !coordinator || question === answered || isAsking) return;
    [answered, isAsking] = [question, true];
    if (inquiry.plan !== undefined) approval?.checkFile(inquiry.plan);
    const columns = await site.declarations(approval?.columns);
    const mayTell = await (options.tellColumns?.(columns, coordinator) ?? approval !== undefined);
    isAsking = false;
    if (!own.isOver)
      own.peer.courier.offerColumns(
        mayTell && own.peer.view.agenda.coordinator === coordinator.identity ? columns : null,
      );
  };
  const termsOf = (view: View, { plan, table, review, loneRows, limits }: Finding): PlanTerms => {
    const peers = companyOf(view, view.self);
    const company = { partners: partnersOf(view), coordinator: coordinatorOf(view) };
    const warnings = disclosureWarnings(table, plan, peers, loneRows);
    return {
      plan,
      peers,
      ...company,
      verified: everyoneIn(company).flatMap((each) =>
        acquaintanceOf(limits.known, each)?.isVerified ? each.identity : [],
      ),
      review,
      disclosure: describeDisclosure(plan, peers, view.agenda.topology, undefined, demands),
      warnings: present([
        review.fault && CONCEALED,
        exactWarning(limits),
        ...risksOf({ ...review, plan, company, known: limits.known, demands, warnings }),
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
    const { peer } = own;
    const { view } = peer;
    if (!own.isOver && found?.plan === view.agenda.plan && needsConsent(view)) {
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
    if (!own.isOver) follow(peer.view);
  };
  const leaveWith = (reached: PlanOutcome, { members, host }: View): void => {
    if (own.peer.courier.isOwing) return void (leaving ??= setTimeout(own.resolve, HANDING_OVER_MS, reached));
    if (reached.record.coordinator && !members.get(host)?.online && !leaving)
      notify(
        'The coordinator is away, and has not got the record. Send it, or join again with --stay for it to be fetched.',
      );
    own.resolve(reached);
  };
  const follow = (view: View): void => {
    const [{ agenda, self, progress }, { peer, resolve, reject }] = [view, own];
    if (view.connected) pastEpoch ??= isActive(agenda.run) ? 0 : agenda.epoch;
    view.refusals.forEach(notify);
    const { text, tone } = statusOf(view, converged);
    if (view.reason && mayTell(view.digest, view.reason)) return peer.tell(view.reason);
    if (!view.reason) offered = '';
    if (!outcome) showFingerprint(view);
    const { plan } = agenda;
    if (seatIds(agenda.run).includes(self) && (isActive(agenda.run) || agenda.epoch > (pastEpoch ?? 0)))
      seatedFor ??= plan;
    // A run shows whether the table fits, so a call is seated for one plan only, whatever the host says of the run.
    if (seatedFor && (!isActive(agenda.run) || plan !== seatedFor)) {
      if (options.stay && !view.failure) {
        if (outcome) signed(outcome).then(options.stay).catch(reject);
        [outcome, seatedFor, pastEpoch] = [undefined, undefined, agenda.epoch];
        return follow(view);
      }
      // It stays until all are done: another peer may need a new epoch.
      if (outcome) return leaveWith(outcome, view);
      const fault = view.failure && found?.review.fault;
      if (fault) return reject(new InputError(fault.message, fault.shareable, fault.remedies));
      const hasEnded = agenda.run && plan === seatedFor;
      return reject(new RunError(hasEnded ? text : 'The host ended the run.', view.remedies));
    }
    if (outcome && !view.connected && !options.stay) return resolve(outcome);
    for (const notice of progress?.notices ?? []) notify(withFlags(notice, false));
    answerInquiry(view).catch(reject);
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
    if (hosting?.(own)) return;
    if (plan && needsConsent(view)) {
      if (!isAsking) ask(plan).catch(reject);
    } else if (text !== status) options.onStatus?.((status = text));
    if (progress && tone === 'busy') options.onProgress?.(progressLine(progress));
  };

  return visit<PlanOutcome>(destination, storage, options, {
    demands,
    dial,
    runner: vetted(
      threadRunner(() => found!.table),
      (job) => site.vet(job),
    ),
    follow(visit, view) {
      if (own) return follow(view);
      own = visit;
      own.peer.hold({ plan: null, fault: null, share: null });
    },
    onOutcome: (reached) => ([outcome, converged] = [reached, reached.record.converged]),
    onSpend: (spend) => spends.push(spend),
    onRelease: (rows) => void storage.append(RELEASED, rows),
  })
    .then(signed)
    .finally(() => clearTimeout(leaving));
}

/** Under differential privacy consent is used up as an epoch begins, and is not needed again before the next. */
const isAtWork = ({ agenda: { run }, self }: View): boolean =>
  run?.state === 'running' && seatIds(run).includes(self);

/** It goes by what the room sees, so that a fault which the room does not know of changes nothing. */
const needsConsent = (view: View): boolean =>
  !isAtWork(view) &&
  !isReady(view, view.self) &&
  !lacksSecondSite(view) &&
  !view.block &&
  !view.members.get(view.self)?.card.fault;

async function nativeDial(): Promise<Dial> {
  const wrtc = await import('@roamhq/wrtc').catch(() => {
    throw new InputError(
      'To join a room, Node needs the optional package @roamhq/wrtc: npm install @roamhq/wrtc',
    );
  });
  const { dialWebRtc } = await import('#shared/mesh/webrtc.ts');
  return dialWebRtc(wrtc.default);
}
