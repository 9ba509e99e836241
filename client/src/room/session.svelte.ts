import type { PlanRecord } from '#shared/plan/record.ts';
import { isSameRun, withRecord } from '#shared/plan/signatures.ts';
import type { Peer } from '#shared/room/peer.ts';
import { isActive, isCoordinator, isCrowd, turnOf, yieldingIds } from '#shared/room/situation.ts';
import { hasStepped, type Progress } from '#shared/room/runner.ts';
import { partnersOf } from '#shared/room/partners.ts';
import { statusOf } from '#shared/room/status.ts';
import { vetted } from '#shared/room/vetting.ts';
import { newMemory, type View } from '#shared/room/view.ts';
import { keepIdentity } from '#shared/site/identities.ts';
import { isPublic, Shard, type Loaded } from '../data/shard.svelte.ts';
import { Learner } from '../demo/learner.svelte.ts';
import { RouteWatch } from '../demo/route-watch.ts';
import { DEMONSTRATION, type ExampleName } from '../examples/examples.ts';
import type { Founding } from '../lib/founding.ts';
import { Redrawer } from '../lib/redrawer.ts';
import { Companion, COMPANION_NAMES } from './companion.ts';
import { AutoRerun } from './auto-rerun.svelte.ts';
import type { Keeping, Result } from '../store/places.ts';
import { storage } from '../store/site-storage.ts';
import { guestsOf, startingCompany } from './guests.ts';
import { joinFromPage, type Joined } from './join.ts';
import { KeptSwitch } from './kept-switch.svelte.ts';
import type { Proposal } from './proposal.svelte.ts';
import type { Saved } from './saved.ts';
import { Vetting } from './vetting.svelte.ts';

/** Before each round. At full speed a run is done in a blink, which shows an audience nothing. */
const SLOW_MOTION_MS = 50;

/** What is drawn at once even on a busy page: the host's decisions and this peer's own state. The rest can wait. */
function gistOf({ agenda, locked, connection, complaint, members, self, demands, isUnfit }: View): string {
  const { name, consent, paused, turn, reason, refusal } = members.get(self)!.card;
  return String([
    agenda.serial,
    locked,
    connection.is,
    complaint,
    name,
    consent?.digest,
    consent?.fewest,
    consent?.hasLapsed,
    reason,
    refusal,
    isUnfit,
    paused,
    Object.values(demands),
    turn?.state,
  ]);
}

/** Keys and first sums pass through the peers one after another, so that each tab's drawing would hold up all the rest. */
function isSettingUpInCrowd(view: View): boolean {
  const turn = turnOf(view, view.self);
  const isLinked = turn?.state === 'working' && turn.links.every(({ roundTrip }) => roundTrip !== undefined);
  return isLinked && !hasStepped(view.progress) && isCrowd(view) && view.host !== view.self;
}

/** This tab's stay in a room: its peer, its shard and what it remembers of both. */
export class Session {
  /** Drawn at most once a frame. Decisions are taken from the peer's own view. */
  view: View;
  result = $state.raw<Result>();
  /** Of its runs in this room, the oldest first. The demonstration and rooms that run again by themselves, which may run all day, keep none. */
  records: PlanRecord[];
  readonly slowMotion: KeptSwitch;
  readonly presenting = new KeptSwitch('presenting');
  /** Whether the peers of this page have been dialling each other for too long. */
  seemsUnrouted = $state(false);
  /** It comes with the later parts, once this tab has a file or is the host. */
  proposal = $state.raw<Proposal>();
  readonly peer: Peer;
  readonly shard: Shard;
  readonly vetting: Vetting;
  readonly learner: Learner;
  readonly autoRerun: AutoRerun;
  readonly isDemo: boolean;
  /** The shard whose score its user has chosen to show, or to keep back. */
  #scoreChoice = $state.raw<{ loaded?: Loaded; isShown: boolean }>();
  #keepsFile: Keeping;
  #joined: Joined;
  #companions: Companion[] = [];
  #routeWatch: RouteWatch;
  #startsUnasked: boolean;
  #lastSaved: unknown[] = [];
  #redrawer = new Redrawer(() => (this.view = this.peer.view));

  constructor(
    readonly secret: string,
    private readonly saved: Saved,
    private readonly loadLater: () => Promise<{ Proposal: typeof Proposal } | undefined>,
    founding?: Founding,
  ) {
    const { place, source, identity } = saved;
    const example = founding === 'room' ? undefined : founding;
    this.isDemo = place?.isDemo ?? example !== undefined;
    const isShow = (source?.example?.name ?? example) === DEMONSTRATION && this.isDemo;
    this.slowMotion = new KeptSwitch('slow', isShow);
    this.#startsUnasked = this.isDemo && !place;
    this.result = place?.result;
    this.records = $state.raw(saved.records);
    this.#keepsFile = $state(place?.keepsFile ?? 'week');
    this.#joined = joinFromPage(
      {
        secret,
        memory: place
          ? { ...place.memory, signer: identity.signer }
          : newMemory(identity, founding !== undefined),
        record: place?.result?.outcome.record,
        attended: true,
        onChange: () => queueMicrotask(() => this.#follow()),
        onRelease: (rows) => void this.vetting.remember(rows),
        onOutcome: (outcome) => {
          const { agenda, progress } = this.peer.view;
          this.result = { outcome, epoch: agenda.epoch, progress };
          if (agenda.example === DEMONSTRATION || this.autoRerun.isOn) return;
          this.#keep(outcome.record);
        },
        onRecord: (record, isFetched) => this.#revise(record, isFetched),
      },
      (runner) => vetted(runner, (job) => this.vetting.vet(job)),
    );
    this.peer = this.#joined.peer;
    this.view = $state.raw(this.peer.view);
    this.vetting = new Vetting(this.#joined);
    this.learner = new Learner(this.#joined, () => this.#follow());
    this.autoRerun = new AutoRerun(this.peer, () => this.hasPublicRows && this.start());
    this.#routeWatch = new RouteWatch(this.peer, () => this.#follow());
    this.shard = new Shard(this.#joined.keeper, {
      onChanging: (next) => next !== source && this.peer.dropRows(),
      onLoaded: (loaded) => this.#hold(loaded),
    });

    this.resume();
    if (source) void this.shard.read(source);
    else if (this.isDemo) this.takeExample(example ?? DEMONSTRATION);
  }

  get isCoordinating(): boolean {
    return isCoordinator(this.view, this.view.self);
  }

  /** A coordinator's table of columns is none. */
  get rows(): Loaded | undefined {
    return this.shard.loaded?.source.declared ? undefined : this.shard.loaded;
  }

  get hasPublicRows(): boolean {
    return this.shard.loaded !== undefined && isPublic(this.shard.loaded);
  }

  /** Whether the rows or the plan that were reviewed are about to be replaced. */
  get isChanging(): boolean {
    return ['reading', 'asking'].includes(this.shard.attempt.state) || Boolean(this.proposal?.isPending);
  }

  /** A choice holds for one shard, so that no score of other rows is shown unasked. */
  get showsScore(): boolean {
    const choice = this.#scoreChoice;
    return choice && choice.loaded === this.shard.loaded ? choice.isShown : this.hasPublicRows;
  }

  set showsScore(isShown: boolean) {
    this.#scoreChoice = { loaded: this.shard.loaded, isShown };
    this.#follow();
  }

  get keepsFile(): Keeping {
    return this.#keepsFile;
  }

  set keepsFile(keeping: Keeping) {
    this.#keepsFile = keeping;
    if (this.shard.loaded) this.saved.saveSource(this.shard.loaded.source, keeping);
    this.#save();
  }

  /** Of the run that has just ended. */
  get currentRecord(): PlanRecord | undefined {
    const { run, epoch } = this.view.agenda;
    return run && this.result?.epoch === epoch ? this.result.outcome.record : undefined;
  }

  /** Of the run under way or just ended, even after a reload. */
  progressIn({ progress, agenda }: View): Progress | undefined {
    return progress ?? (agenda.run && this.result?.epoch === agenda.epoch ? this.result.progress : undefined);
  }

  /** Takes the share that goes with this peer's order of arrival, or the next that nobody holds. */
  takeExample(name: ExampleName): void {
    const { members, self } = this.peer.view;
    const held = [...members].flatMap(([id, { card }]) => (id === self ? [] : [card.share]));
    let share = this.isDemo ? 0 : [...members.keys()].indexOf(self);
    while (held.includes(share)) share += 1;
    void this.shard.openExample(name, share);
  }

  /** A name that its user gives goes with the identity into later rooms. */
  rename(name: string): void {
    this.peer.rename(name);
    const { signer } = this.saved.identity;
    if (name.trim()) void keepIdentity(storage, { signer, name: this.peer.memory.name });
  }

  start(): void {
    if (this.isChanging) return;
    if (this.isCoordinating) return this.peer.host.start();
    const partners = partnersOf(this.view, guestsOf(this.view).ready);
    if (this.vetting.accept(partners, startingCompany(this.view))) this.peer.host.start();
    this.view = this.peer.view;
  }

  accept(): void {
    this.vetting.accept(partnersOf(this.view));
  }

  /** A busy page may show a view that is long out of date, so only those go who are still waited for. */
  goOnWithout(shown: readonly string[]): void {
    const { awaited } = statusOf(this.peer.view);
    this.peer.host.goOnWithout(shown.filter((id) => awaited.includes(id)));
    this.view = this.peer.view;
  }

  pause(): void {
    this.peer.pace(Infinity);
  }

  resume(): void {
    this.peer.pace(this.slowMotion.isOn ? SLOW_MOTION_MS : 0);
  }

  /** Ends this tab's pause, and if it steers, that of every peer with public rows. */
  resumeAll(): void {
    if (yieldingIds(this.peer.view).length > 0) this.peer.host.resume();
    this.resume();
  }

  /** Ends the host's own pause too. */
  hurry(): void {
    this.peer.host.hurry();
    this.resume();
  }

  close(forGood = false): void {
    this.autoRerun.close();
    for (const companion of this.#companions) companion.close(forGood);
    this.vetting.close();
    this.#joined.close(forGood);
    this.saved.close();
  }

  #hold(loaded: Loaded): void {
    const isNew = loaded.source !== this.saved.source;
    if (isNew) {
      this.peer.dropRows();
      this.saved.saveSource(loaded.source, loaded.source.declared ? 'always' : this.#keepsFile);
    }
    this.vetting.follow(this.rows);
    this.#withProposal((proposal) => proposal.hold(loaded, isNew));
    queueMicrotask(() => this.#follow());
  }

  #withProposal(act: (proposal: Proposal) => void): void {
    if (this.proposal) return act(this.proposal);
    const onChange = (): void => queueMicrotask(() => this.#follow());
    void this.loadLater().then((parts) => {
      if (!parts) return;
      act(
        (this.proposal ??= new parts.Proposal(
          this.peer,
          this.#joined.keeper,
          onChange,
          this.saved.place?.form,
        )),
      );
      onChange();
    });
  }

  /** Runs once the peer's own call has returned. Each step does nothing if it is already in line. */
  #follow(): void {
    if (this.peer.view.host === this.peer.view.self) this.#withProposal((proposal) => proposal.follow());
    const { connected, agenda } = this.peer.view;
    if (connected && !agenda.coordinator && this.shard.loaded?.source.declared) {
      this.saved.saveSource(this.shard.loaded.source, 'never');
      this.shard.loaded = undefined;
    }
    this.vetting.follow(this.rows);
    if (this.isDemo) this.#runDemo();
    this.learner.follow(this.rows, this.progressIn(this.peer.view), this.showsScore);
    this.autoRerun.follow();
    this.#save();
    const { view } = this.peer;
    const isBusy = (isActive(view.agenda.run) && !this.slowMotion.isOn) || isCrowd(view);
    this.#redrawer.holdWhile(isSettingUpInCrowd(view));
    this.#redrawer.request(isBusy && gistOf(view) === gistOf(this.view));
  }

  #keep(record: PlanRecord): void {
    this.records = withRecord(this.records, record);
    this.saved.reviseRecords((all) => withRecord(all, record));
  }

  #revise(record: PlanRecord, isFetched: boolean): void {
    if (isFetched || this.records.some((each) => isSameRun(each, record))) this.#keep(record);
    const { result } = this;
    const best = this.records.findLast((each) => isSameRun(each, record)) ?? record;
    const { hasRecord, agenda } = this.peer.view;
    if (result && isSameRun(result.outcome.record, record))
      this.result = { ...result, outcome: { ...result.outcome, record: best } };
    else if (isFetched && !(hasRecord && result?.epoch === agenda.epoch))
      this.result = { outcome: { record: best, own: {} }, epoch: hasRecord ? agenda.epoch : 0 };
  }

  #runDemo(): void {
    const { view, memory } = this.peer;
    if (view.connected && this.#companions.length === 0) {
      this.#companions = COMPANION_NAMES.map(
        (_, index) => new Companion(this.secret, memory, index + 1, () => this.result),
      );
    }
    this.#routeWatch.follow();
    this.seemsUnrouted = this.#routeWatch.isInDoubt;
    const { answer } = this.vetting;
    // A file that departs from the codebook is its holder's to mend first.
    if (answer?.departures.length) this.#startsUnasked = false;
    if (
      this.#startsUnasked &&
      !this.isChanging &&
      answer &&
      isPublic(answer.loaded) &&
      guestsOf(view).ready.length >= COMPANION_NAMES.length
    ) {
      this.#startsUnasked = false;
      this.start();
    }
  }

  #save(): void {
    const { memory } = this.peer;
    const { result, isDemo, keepsFile, secret } = this;
    const { form } = this.proposal ?? this.saved.place ?? {};
    const parts = [...Object.values(memory), form, result, keepsFile, this.shard.loaded];
    if (parts.every((part, index) => part === this.#lastSaved[index])) return;
    this.#lastSaved = parts;
    const { agenda, study, self, host } = this.peer.view;
    const title = agenda.plan ? agenda.plan.title || (study ? `A model of ${study.target}` : 'A plan') : '';
    const listing =
      memory.charter && !(agenda.plan ? agenda.example === DEMONSTRATION : isDemo)
        ? {
            secret,
            title: title || (this.saved.place?.listing?.title ?? ''),
            isHost: host === self,
            seenAt: Date.now(),
          }
        : undefined;
    this.saved.savePlace({ memory, isDemo, form, result, keepsFile, listing });
  }
}
