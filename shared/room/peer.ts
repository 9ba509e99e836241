import { messageOf, noticeOf, OwnError, type Notice } from '#shared/errors.ts';
import type { Checkpoint, PlanOutcome } from '#shared/agent/events.ts';
import { TIMEOUTS } from '#shared/mesh/timeouts.ts';
import type { Seat } from '#shared/network/link.ts';
import { signedAt } from '#shared/plan/signatures.ts';
import type { Demands } from '#shared/privacy/demands.ts';
import { newKeySecret, commitmentOf, Signer } from '#shared/masking/identity.ts';
import { fewestPeers } from '#shared/privacy/company.ts';
import type { Block } from '#shared/privacy/standing.ts';
import { CARD_RELEASES } from '#shared/release/declared/room.ts';
import { present } from '#shared/wording.ts';
import { CardPoster } from './card-poster.ts';
import { Courier } from './courier.ts';
import { Host } from './host.ts';
import { Links } from './links.ts';
import { Membership } from './membership.ts';
import { nameIn } from './names.ts';
import { MAX_PEER_NAME, type Card } from './notes.ts';
import { coordinatorOf, lapseOf, partnersOf, type Lapse, type Partner } from './partners.ts';
import { OUTSIDE, transition, turnFor, type Cue, type Part } from './part.ts';
import { Discretion, failureOf } from './reason.ts';
import type { Job, Progress, RunningAgent } from './runner.ts';
import { checkedSeat, credentialsOf } from './seating.ts';
import { crowdingOf, isActive, isReady, seatIds, turnOf } from './situation.ts';
import { Traffic } from './traffic.ts';
import type { Choices, Holding, Memory, PeerOptions, View } from './view.ts';

const TICK_MS = 250;
/** A hidden tab ticks once a second. A longer gap was this tab's own sleep, and is held against nobody. */
const LONGEST_TICK_MS = 1_100;
const SLEEP_MS = 3_000;

/** One participant of a room, whatever shows it: it follows the host's agenda as far as it has consented. */
export class Peer {
  readonly host: Host;
  readonly courier: Courier;
  readonly traffic = new Traffic();
  private readonly membership: Membership;
  private readonly poster: CardPoster;
  private readonly links: Links;
  private readonly discretion = new Discretion();
  private readonly ticker: ReturnType<typeof setInterval>;
  private consent: Memory['consent'];
  private lapse?: Lapse;
  private choices: Memory['choices'];
  private block?: Block;
  private demands: Demands;
  private holding: Holding | null = null;
  private part: Part;
  /** What it has set up for the epoch of its part. `run` is the run's first epoch. */
  private work?: {
    job: Job;
    run: number;
    agent?: RunningAgent;
    progress?: Progress;
    remedies?: Notice['remedies'];
  };
  /** By analysis, the last agreed models of a run. */
  private checkpoints?: { run: number; models: (Checkpoint | undefined)[] };
  private delay = 0;
  /** What a pause gives way to, and the host's count of resumes when it began. */
  private beforePause = { delay: 0, resumes: 0 };
  private readonly signer: Signer;
  private edition?: number;
  /** For the draw of mask partners in its next epoch. */
  private nonce = newKeySecret();

  constructor(private readonly options: PeerOptions) {
    const { secret, memory, attended, connect } = options;
    const timeouts = { ...TIMEOUTS, ...options.timeouts };
    this.consent = memory.consent;
    this.choices = memory.choices;
    this.demands = memory.demands ?? {};
    this.part =
      memory.finished === null
        ? OUTSIDE
        : { epoch: memory.finished, phase: 'done', signature: memory.signature };
    [this.signer, this.edition] = [new Signer(memory.signer), memory.edition];
    const keys = { identity: this.signer.key, commitment: commitmentOf(this.nonce) };
    const blank = { hasData: false, share: null, fault: false, consent: null, paused: false };
    const card = {
      ...blank,
      ...keys,
      stamp: Date.now(),
      name: memory.name,
      attended,
      turn: turnFor(this.part, [], this.edition),
    };
    this.links = new Links(options.dial, this.traffic, timeouts, {
      signal: (to, epoch, data) => this.membership.signal(to, epoch, data),
      gossip: (body) => this.membership.overhear(body),
      change: () => this.settle(),
      fault: (epoch, error) =>
        this.work && this.react(epoch, { is: 'fail', failure: failureOf(error, this.work.job.seat) }),
    });
    this.membership = new Membership(
      connect,
      { ...memory, secret, signer: this.signer },
      card,
      this.traffic,
      {
        change: (hasGap) => this.settle(hasGap),
        gossip: (body) => this.links.gossip(body),
        signal: (from, epoch, data) => this.links.signal(from, epoch, data),
        parcel: (from, box) => this.courier.parcels.receive(from, box),
      },
    );
    this.poster = new CardPoster(this.membership);
    this.host = new Host(this.membership, timeouts, () => this.settle(), memory);
    this.courier = new Courier(
      this.membership,
      this.signer,
      {
        change: () => this.settle(),
        record: (...news) => options.onRecord?.(...news),
        invited: () => this.host.invited,
      },
      { record: options.record, collected: memory.collected },
    );

    let tickedAt = performance.now();
    this.ticker = setInterval(() => {
      const gap = performance.now() - tickedAt;
      tickedAt += gap;
      if (gap > SLEEP_MS) this.links.excuse();
      this.links.tick(Math.min(gap, LONGEST_TICK_MS) / crowdingOf(this.membership.situation));
      this.host.tick(Math.min(gap, LONGEST_TICK_MS));
      this.courier.tick();
    }, TICK_MS);
  }

  get view(): View {
    const { situation, connection, charter, address, complaint, dispute, forgery } = this.membership;
    const { part, work } = this;
    const isCurrent = situation.agenda.run !== null && part.epoch === situation.agenda.epoch;
    // The situation is a fresh object, and to spread it would cost more than all the rest.
    return Object.assign(situation, {
      connection,
      locked: Boolean(charter?.admitted),
      address,
      complaint,
      refusals: present([dispute, forgery]),
      hasRecord: this.courier.collected === situation.agenda.epoch,
      columns: this.courier.columns,
      demands: this.demands,
      choices: this.choicesFor(situation.digest),
      isUnfit: Boolean(this.checked?.fault),
      openMappings: this.checked?.openMappings ?? 0,
      block: this.block,
      lapse: this.lapse,
      assignment: charter?.assignment?.epoch === situation.agenda.epoch ? charter.assignment : null,
      progress: isCurrent ? work?.progress : undefined,
      failure: isCurrent && part.phase === 'failed' ? part.failure.message : undefined,
      remedies: isCurrent ? (part.phase === 'failed' ? part.failure : work)?.remedies : undefined,
      reason: this.discretion.reason,
    });
  }

  get memory(): Memory {
    const { consent, membership, options, part, edition } = this;
    const finished = part.phase === 'done' ? part.epoch : null;
    return {
      ...options.memory,
      edition,
      invited: this.host.invited,
      seen: this.host.seen,
      collected: this.courier.collected,
      name: membership.card.name,
      charter: membership.charter,
      consent,
      choices: this.choices,
      demands: this.demands,
      finished,
      signature: part.signature,
    };
  }

  rename(name: string): void {
    this.poster.revise({ name: name.trim().slice(0, MAX_PEER_NAME) });
    this.settle();
  }

  hold(holding: Holding | null): void {
    this.holding = holding;
    if (holding?.keeps) this.permit('keeps');
    this.settle();
  }

  /** Nothing hangs on a score, so it waits its turn with the news of links. */
  showScore(score: Card['score']): void {
    if (score) this.permit('score');
    this.poster.revise({ score });
  }

  /** Lets the room read the view's `reason`, if that is still the one that was shown. */
  tell(shown: string): void {
    this.discretion.allow(shown);
    this.permit('reason');
    this.settle();
  }

  /**
   * @param partners the others that the user was shown
   * @param acceptedLines the lone rows that the user was shown
   * @param told the number of peers that the consent text spoke of, if more
   */
  accept(partners: readonly Partner[] | 'anyone', acceptedLines?: readonly number[], told = 0): void {
    const { digest, agenda } = this.membership.situation;
    this.consent =
      partners === 'anyone'
        ? { digest, fewest: 2 }
        : { digest, fewest: fewestPeers(agenda.plan, Math.max(told, partners.length + 1)), partners };
    this.choose({ hasDeclined: false, hasWithdrawn: false, acceptedLines });
  }

  /** They hold for the room's present plan. */
  choose(changes: Choices): void {
    const { digest } = this.membership.situation;
    this.choices = { ...this.choicesFor(digest), ...changes, digest };
    this.settle();
  }

  /** They hold from its next epoch on. */
  demand(demands: Demands): void {
    this.demands = demands;
    if (this.part.phase === 'failed') this.move(this.part.epoch, { is: 'revise' });
    this.settle();
  }

  /** On its user's word, which the room is told. It also ends this peer's part in an epoch under way. */
  withdraw(): void {
    this.revoke();
    this.choose({ hasWithdrawn: true });
  }

  /** Consent is for the rows that were reviewed, so it ends when they change. */
  dropRows(): void {
    this.move(this.part.epoch, { is: 'revise' });
    this.revoke();
    this.courier.offerColumns(null);
  }

  /** In lock step, to slow or pause one peer is to slow or pause all. */
  pace(delay: number): void {
    if (this.delay < Infinity)
      this.beforePause = { delay: this.delay, resumes: this.membership.agenda.run?.resumes ?? 0 };
    this.delay = delay;
    this.work?.agent?.pace(delay);
    this.settle();
  }

  /** @param forGood whether to give up its place, which it otherwise keeps for its return */
  close(forGood = false): void {
    this.poster.flush();
    if (forGood) this.membership.request({ type: 'leave' });
    this.membership.close('You have left the room.');
    this.settle();
  }

  /** The holding, once it is checked against the room's plan. */
  private get checked(): Holding | undefined {
    const { holding } = this;
    return holding?.plan === this.membership.agenda.plan ? holding : undefined;
  }

  private get yields(): boolean {
    return this.delay === Infinity && Boolean(this.holding?.isPublic);
  }

  private revoke(): void {
    [this.consent, this.choices] = [null, undefined];
    this.move(this.part.epoch, { is: 'quit' });
  }

  private choicesFor(digest: string): Choices {
    return this.choices?.digest === digest ? this.choices : {};
  }

  /** Without it, the gate refuses a card that has this field. */
  private permit(field: 'keeps' | 'score' | 'reason'): void {
    this.membership.outlet.pass(CARD_RELEASES[field].guard);
  }

  /** Takes a cue that comes from a link or the agent. */
  private react(epoch: number, cue: Cue): void {
    const before = this.part;
    this.move(epoch, cue);
    if (this.part !== before) this.settle();
  }

  /** Brings its part, its card and, if it is the host, the agenda in line. Nothing that it calls calls it back. */
  private settle(hasGap = false): void {
    do {
      this.reviseCard();
      this.follow(hasGap);
      this.reviseCard();
    } while (this.host.steer());
    if (this.options.onRecord) void this.courier.gather();
    this.options.onChange();
  }

  /** Reads the cues off the situation: first for the epoch that it is in, then for the agenda's. */
  private follow(hasGap: boolean): void {
    const { situation, connection, charter } = this.membership;
    const { agenda, self, steerer } = situation;
    const { run, epoch } = agenda;
    const [own, links] = [this.part.epoch, this.links];
    if (connection.is === 'refused') {
      clearInterval(this.ticker);
      this.poster.cancel();
      this.move(own, { is: 'quit' });
      links.end();
      return links.keepOnly(() => false);
    }
    if (!isActive(run) && this.delay === Infinity) this.delay = 0;
    if (this.yields && (run?.resumes ?? 0) > this.beforePause.resumes) {
      this.delay = this.beforePause.delay;
      this.work?.agent?.pace(this.delay);
    }
    // The host's card says so too, since a card travels over the links when the server is away.
    if (run?.state === 'stopped' || turnOf(situation, steerer)?.state === 'stopped')
      this.move(own, { is: 'stop' });
    if (!situation.connected) links.excuse();
    if (hasGap && this.part.phase === 'linking') this.move(own, { is: 'miss' });
    // Until then a peer that is done reports on its links: its neighbours may still need its last frames.
    if (own !== epoch || run?.state !== 'running') {
      links.end();
      const isLeftOut = isActive(run) && !seatIds(run).includes(self);
      links.keepOnly((id) => !isLeftOut && situation.members.has(id));
      this.move(own, { is: 'quit' });
    }

    if (!isActive(run) || !seatIds(run).includes(self)) return;
    if (run.state === 'gathering') return this.move(epoch, { is: 'gather' });
    if (charter?.assignment?.epoch === epoch && (own !== epoch || this.part.phase === 'waiting')) {
      // If its neighbours' signals went unheard, or its consent is gone, the host will begin another epoch.
      this.move(epoch, { is: hasGap || !isReady(situation, self) ? 'miss' : 'begin' });
    }
    if (this.work && links.reports.every(({ state }) => state === 'open')) this.move(epoch, { is: 'link' });
    if (run.hurried) this.work?.agent?.hurry();
  }

  /** The only place where the part changes. It does what entering a phase takes. */
  private move(epoch: number, cue: Cue): void {
    const before = this.part;
    this.part = transition(before, epoch, cue);
    if (this.part === before) return;
    if (before.phase === 'running') {
      this.work?.agent?.stop();
      this.nonce = newKeySecret();
      this.membership.card = { ...this.membership.card, commitment: commitmentOf(this.nonce) };
    }
    if (before.epoch !== epoch) this.work = undefined;
    if (cue.is === 'begin') this.connect(epoch);
    else if (cue.is === 'link') this.launch(epoch);
    else if (cue.is === 'finish') {
      this.courier.keep(cue.outcome.record);
      this.options.onOutcome(cue.outcome);
    }
  }

  private connect(epoch: number): void {
    const { membership } = this;
    const { self, agenda, charter, ice } = membership;
    const { plan, run } = agenda;
    const seats = run && credentialsOf(membership.situation, run);
    if (!plan || !run || !seats || !charter?.assignment) return this.move(epoch, { is: 'miss' });
    let seat: Seat;
    try {
      seat = checkedSeat(self, agenda, run, charter.assignment);
    } catch (error) {
      return this.move(epoch, { is: 'fail', failure: { reason: messageOf(error) } });
    }
    // A fault that was kept from the room shows only now, which costs the host a run for one bit.
    const fault = this.checked?.fault;
    if (fault) return this.move(epoch, { is: 'fail', failure: failureOf(new OwnError(fault), seat) });
    if (this.checkpoints?.run !== run.first) this.checkpoints = { run: run.first, models: [] };
    const starts = [...this.checkpoints.models];
    const keyring = { secret: this.signer.secret, nonce: this.nonce, seats };
    const { acceptedLines } = this.choicesFor(membership.situation.digest);
    this.work = {
      job: {
        plan,
        seat,
        keyring,
        starts,
        demands: this.demands,
        acceptedLines,
        coordinator: coordinatorOf(membership.situation),
      },
      run: run.first,
    };
    this.edition = agenda.edition;
    try {
      this.links.begin({ seat, ids: seatIds(run), ice });
    } catch (error) {
      this.move(epoch, { is: 'fail', failure: failureOf(error, seat) });
    }
  }

  private launch(epoch: number): void {
    const { work, options } = this;
    if (!work) return;
    const { plan, seat, keyring, coordinator } = work.job;
    // Under differential privacy each epoch costs the budget anew, so each needs consent of its own.
    if (plan.privacy) {
      this.consent = null;
      options.onSpend?.(plan.privacy);
    }
    work.agent = options.runner(work.job, this.links.bySeat, ({ progress, sent, checkpoints, released }) => {
      for (const rows of released) options.onRelease?.(rows);
      for (const line of sent) this.traffic.add(line);
      if (this.checkpoints?.run === work.run)
        for (const [at, model] of checkpoints) this.checkpoints.models[at] = model;
      work.progress = progress;
      options.onChange();
    });
    work.agent.pace(this.delay);
    const keys = keyring.seats.map(({ identity }) => identity);
    const signing = ({ record, own }: PlanOutcome): PlanOutcome => ({
      record: signedAt(
        { ...record, ...(coordinator && { coordinator: coordinator.identity }) },
        keys,
        seat.self,
        keyring.secret,
      ),
      own,
    });
    work.agent.outcome.then(signing).then(
      (outcome) => {
        const signature = outcome.record.signatures?.[seat.self].signature ?? undefined;
        this.react(epoch, { is: 'finish', outcome, signature });
      },
      (error: unknown) => {
        this.react(epoch, { is: 'fail', failure: failureOf(error, seat) });
        // Where all peers meet one fault, another's news of it may have ended this part already.
        work.remedies = noticeOf(error).remedies;
        if (work.remedies?.length) options.onChange();
      },
    );
  }

  /** Before a run, a cell may decide nothing here without its user's permission: not what is said, nor how often. */
  private reviseCard(): void {
    const { holding, checked, membership, part, discretion, consent } = this;
    const { situation } = membership;
    const { agenda, digest, connected } = situation;
    const fault = checked?.fault ?? null;
    const hasFailed = agenda.run !== null && part.epoch === agenda.epoch && part.phase === 'failed';
    discretion.follow(digest, fault ?? (hasFailed ? part.failure.withheld : null));
    const showsFault = fault !== null && Boolean(checked?.showsFault || discretion.told);
    const choices = this.choicesFor(digest);
    const partners = partnersOf(situation);
    this.block = checked?.blockAmong?.({ partners, coordinator: coordinatorOf(situation) }, choices);
    const refusal = choices.hasDeclined ? 'declined' : choices.hasWithdrawn ? 'withdrawn' : this.block?.kind;
    const given = checked && !showsFault && !refusal && consent?.digest === digest ? consent : undefined;
    this.lapse = given?.partners && lapseOf(given.partners, given.fewest, partners);
    this.poster.revise({
      name: connected ? nameIn(situation, membership.card.name) : membership.card.name,
      hasData: holding !== null,
      share: holding?.share ?? null,
      fault: showsFault,
      reason: discretion.told,
      refusal,
      keeps: checked?.keeps,
      consent: given ? { digest, fewest: given.fewest, hasLapsed: this.lapse && true } : null,
      paused: this.delay === Infinity,
      yields: this.yields || undefined,
      turn: turnFor(this.part, this.work ? this.links.reports : [], this.edition),
      ...this.courier.onCard,
    });
  }
}
