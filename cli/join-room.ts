import type { Table } from '#shared/data/table.ts';
import { InputError, RunError } from '#shared/errors.ts';
import type { Outcome } from '#shared/agent/events.ts';
import type { Dial } from '#shared/mesh/wire.ts';
import type { Spend } from '#shared/privacy/accountant.ts';
import { describeDisclosure, type Disclosure } from '#shared/release/consent/consent.ts';
import { checkedDemands, type Demands } from '#shared/privacy/demands.ts';
import { disclosureWarnings, uncountedWarning } from '#shared/privacy/disclosure.ts';
import {
  Account,
  DEFAULT_DELTA_LIMIT,
  overdrawn,
  runOf,
  totalSpent,
  type Balance,
} from '#shared/privacy/ledger.ts';
import { charging } from '#shared/room/charging.ts';
import { fewRowsOf } from '#shared/room/few-rows.ts';
import { secretIn } from '#shared/room/invitation.ts';
import { newMemory, Peer, type View } from '#shared/room/peer.ts';
import { progressLine } from '#shared/room/progress-words.ts';
import { companyOf, isActive, isReady, listedIds, roomFingerprint, seatIds } from '#shared/room/situation.ts';
import { statusOf } from '#shared/room/status.ts';
import { remarksFor } from '#shared/study/remarks.ts';
import { reviewShard, type Review } from '#shared/study/review.ts';
import { noticesRowByRow } from '#shared/study/row-by-row.ts';
import type { Study } from '#shared/study/study.ts';
import { departureWords } from './departures.ts';
import { defaultLedgerPath, ledgerFile } from './ledger-file.ts';
import { throwWithFlags, withFlags } from './remedies.ts';
import { rowByRow } from './row-by-row.ts';
import { threadRunner } from './thread-runner.ts';

/** What a peer is asked to agree to. */
export interface Terms {
  study: Study;
  peers: number;
  review: Review;
  disclosure: Disclosure;
  warnings: string[];
  /** Under differential privacy: how the file is read. */
  reading?: string;
  /** What earlier epochs of this call have spent under differential privacy. */
  spent: Spend;
  /** Under differential privacy: the running budget, over all calls. */
  budget?: Balance;
}

export interface JoinOptions extends Demands {
  /** Asked for each study, and again whenever consent lapses. To refuse is to leave the room. */
  accept(terms: Terms): boolean | Promise<boolean>;
  /** As the other peers see it; by default "Site N". */
  name?: string;
  /** Lets the room know if a study keeps under half, or under a tenth, of the rows. */
  tellFewRows?: boolean;
  /**
   * Whether the room may read why the table does not fit a study, or why this peer failed in a run. It is given the
   * very words. By default the room learns only that there is a fault.
   */
  tellReason?(reason: string): boolean;
  /** To compare with the other peers'. Called before `accept`, and whenever the members change. */
  onFingerprint?(fingerprint: string, peers: number): void;
  /** Refuses a private run that would take the running budget past this ε. It lasts until set again; null lifts it. */
  budget?: number | null;
  /** The limit on δ that goes with `budget`. */
  budgetDelta?: number;
  /** All tables count toward one budget, unless another is named for other people's rows. */
  budgetName?: string;
  /** The file that keeps the budgets. */
  ledger?: string;
  signal?: AbortSignal;
  onStatus?(text: string): void;
  /** Where this peer's agent stands, as a line of text; called often while it works. */
  onProgress?(text: string): void;
  /** Why the table does not fit the study, or how a column differs from the codebook or the pooled one. */
  onNotice?(message: string): void;
}

/** Takes part in a room over WebRTC, until a run that seats this peer ends. */
export async function joinRoom(link: string, given: Table, options: JoinOptions): Promise<Outcome> {
  if (!URL.canParse(link) || !/^https?:/.test(link)) {
    throw new InputError('The link must be the whole invitation, from http to its end. Put it in quotes.');
  }
  const demands = checkedDemands(options);
  const secret = secretIn(new URL(link).hash);
  const [dial, { connectTo }] = await Promise.all([nativeDial(), import('#shared/mesh/socket.ts')]);
  const account = await accountOf(given, options);
  options.signal?.throwIfAborted();

  let resolve: (outcome: Outcome) => void;
  let reject: (error: unknown) => void;
  const promise = new Promise<Outcome>((...settlers) => ([resolve, reject] = settlers));
  const spends: Spend[] = [];
  /** The reading for private studies, and the one for the study in hand. */
  let [fixed, table]: [Table | 'reading' | undefined, Table] = [undefined, given];
  const told = new Set<string>();
  let checked: { study: Study; review: Review } | undefined;
  let outcome: Outcome | undefined;
  let [isAsking, wasSeated, isOver, status] = [false, false, false, ''];
  let [fingerprint, offered] = ['', ''];

  const notify = (message: string): void => {
    if (!told.has(message)) options.onNotice?.(message);
    told.add(message);
  };
  /** Asks once for each study and reason. */
  const mayTell = (study: string, reason: string): boolean => {
    if (offered === study + reason) return false;
    offered = study + reason;
    return options.tellReason?.(reason) ?? false;
  };
  const showFingerprint = (view: View): void => {
    const [peers, now] = [listedIds(view).length, roomFingerprint(view)];
    if (peers > 1 && now !== fingerprint) options.onFingerprint?.((fingerprint = now), peers);
  };
  const ask = async (view: View, { study, review }: NonNullable<typeof checked>): Promise<void> => {
    const peers = companyOf(view, view.self);
    const [disclosure, warnings] = [
      describeDisclosure(study, peers, view.plan.topology, undefined, demands),
      [...uncountedWarning(study, demands), ...disclosureWarnings(table, study, peers)],
    ];
    isAsking = true;
    const budget = study.privacy ? await account.balance(study.privacy) : undefined;
    if (budget?.isOver) throw overdrawn(budget);
    if (isOver) return;
    if (
      !(await options.accept({
        study,
        peers,
        review,
        disclosure,
        warnings,
        reading: table.statement?.choices,
        spent: totalSpent(spends.map(runOf)),
        budget,
      }))
    ) {
      throw new RunError('The study was not accepted, so this peer has left the room.');
    }
    isAsking = false;
    if (peer.view.study === view.study) peer.accept(peers);
    else follow(peer.view);
  };
  const readAgain = async (): Promise<void> => {
    fixed = 'reading';
    fixed = await rowByRow(given, notify).catch(throwWithFlags);
    if (!isOver) follow(peer.view);
  };
  const follow = (view: View): void => {
    const { connection, plan, self, progress } = view;
    const { text, tone } = statusOf(view, outcome?.model.converged);
    if (connection.is === 'refused') return reject(new InputError(text));
    if (connection.is === 'offline' && !connection.wasOnline) {
      return reject(new RunError(`The server at ${new URL(link).host} cannot be reached. Check the link.`));
    }
    if (view.reason && mayTell(view.study, view.reason)) return peer.tell(view.reason);
    if (!view.reason) offered = '';
    if (!outcome) showFingerprint(view);
    const isSeated = seatIds(plan.run).includes(self);
    wasSeated ||= isSeated;
    if (wasSeated && !isActive(plan.run)) {
      // It stays until all are done: another peer may need a new epoch.
      if (outcome) return resolve(outcome);
      return reject(new RunError(plan.run ? text : 'The host ended the run.', view.remedies));
    }
    if (outcome && !view.connected) return resolve(outcome);
    for (const notice of progress?.notices ?? []) notify(withFlags(notice, false));
    const { study } = plan;
    if (study && study !== checked?.study) {
      if (!study.privacy) table = given;
      else if (typeof fixed === 'object') table = fixed;
      else return void (fixed ?? readAgain().catch(reject));
      checked = { study, review: reviewShard(table, study) };
      for (const remark of [...remarksFor(table.columns, study), ...noticesRowByRow(table, study)])
        notify(`${table.name}: ${withFlags(remark, false)}`);
      const { fault, departures } = checked.review;
      if (fault) notify(withFlags(fault, false));
      for (const departure of departures) notify(departureWords(departure));
      const keeps = options.tellFewRows ? fewRowsOf(checked.review) : undefined;
      return peer.hold({ study, fault: fault?.shareable ?? null, share: null, keeps });
    }
    // Under differential privacy consent is used up as an epoch begins, and is not needed again before the next.
    const isWanted = !(isSeated && plan.run?.state === 'running') && !isReady(view, self);
    if (study && checked && !checked.review.fault && isWanted) {
      if (!isAsking) ask(view, checked).catch(reject);
    } else if (text !== status) options.onStatus?.((status = text));
    if (progress && tone === 'busy') options.onProgress?.(progressLine(progress));
  };

  const peer: Peer = new Peer({
    secret,
    memory: { ...newMemory(false), demands },
    attended: false,
    connect: connectTo(link),
    dial,
    runner: charging(
      threadRunner(() => table),
      (spend) => account.charge(spend),
    ),
    onChange: () => follow(peer.view),
    onOutcome: (reached) => (outcome = reached),
    onSpend: (spend) => spends.push(spend),
  });
  peer.rename(options.name ?? '');
  peer.hold({ study: null, fault: null, share: null });
  const abort = (): void => reject(options.signal?.reason);
  options.signal?.addEventListener('abort', abort);
  return promise.finally(() => {
    isOver = true;
    options.signal?.removeEventListener('abort', abort);
    // A peer that leaves for good takes its card along, and with it the reason that it has just told.
    const { members, self } = peer.view;
    peer.close(!outcome && !members.get(self)?.card.reason);
  });
}

async function accountOf({ name }: Table, options: JoinOptions): Promise<Account> {
  const { budget, budgetDelta, budgetName, ledger = defaultLedgerPath() } = options;
  if (budgetDelta !== undefined && typeof budget !== 'number')
    throw new InputError('A limit on δ goes with one on ε. Give --budget too.');
  const account = new Account(ledgerFile(ledger), name, budgetName);
  if (budget !== undefined)
    await account.settle(
      budget === null ? null : { epsilon: budget, delta: budgetDelta ?? DEFAULT_DELTA_LIMIT },
    );
  return account;
}

async function nativeDial(): Promise<Dial> {
  const wrtc = await import('@roamhq/wrtc').catch(() => {
    throw new InputError(
      'To join a room, Node needs the optional package @roamhq/wrtc: npm install @roamhq/wrtc',
    );
  });
  const { dialWebRtc } = await import('#shared/mesh/webrtc.ts');
  return dialWebRtc(wrtc.default);
}
