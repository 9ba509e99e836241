import { messageOf } from '#shared/errors.ts';
import type { Checkpoint, Outcome } from '#shared/agent/events.ts';
import type { Connect } from '#shared/mesh/socket.ts';
import type { Dial } from '#shared/mesh/wire.ts';
import type { Spend } from '#shared/privacy/accountant.ts';
import { newSecret } from '#shared/masking/seal.ts';
import type { Assignment, Charter } from '#shared/protocol/signaling.ts';
import type { Study } from '#shared/study/study.ts';
import { Attempt } from './attempt.ts';
import { Host } from './host.ts';
import { Membership, type Connection } from './membership.ts';
import { MAX_PEER_NAME, MAX_REASON, type Card, type Run, type Turn } from './notes.ts';
import type { Progress, Runner } from './runner.ts';
import { checkedSeat } from './seating.ts';
import { isActive, isReady, seatIds, turnOf, type Situation } from './situation.ts';
import { Traffic } from './traffic.ts';

const TICK_MS = 250;
/** A hidden tab ticks once a second. A longer gap was this tab's own sleep, and is held against nobody. */
const LONGEST_TICK_MS = 1_100;
const SLEEP_MS = 3_000;
/** Links open and report in bursts, and each card goes to the whole room: the more peers, the fewer cards. */
const cardDelayMs = (peers: number): number => Math.min(900, 100 + 25 * peers);

/** What lets a peer come back as itself after a reload. */
export interface Memory {
  token: string;
  name: string;
  founds: boolean;
  charter: Charter | null;
  consent: Card['consent'];
  /** The last epoch that it saw to the end. */
  finished: number | null;
}

export function newMemory(founds: boolean, name = ''): Memory {
  return { token: newSecret(), name, founds, charter: null, consent: null, finished: null };
}

/** What the keeper of the shard has found. `study` is the one that it was checked against. */
export interface Holding {
  study: Study | null;
  fault: string | null;
  share: number | null;
}

export interface PeerOptions {
  secret: string;
  memory: Memory;
  attended: boolean;
  connect: Connect;
  dial: Dial;
  runner: Runner;
  onChange(): void;
  onOutcome(outcome: Outcome): void;
  onSpend?(spend: Spend): void;
}

export interface View extends Situation {
  connection: Connection;
  locked: boolean;
  address: string | null;
  complaint?: string;
  assignment: Assignment | null;
  /** Of this peer's agent in the latest epoch. */
  progress?: Progress;
  /** Why this peer's own part failed, in words that may quote its cells. */
  failure?: string;
}

/** One participant of a room, whatever shows it: it follows the host's plan as far as it has consented. */
export class Peer {
  readonly host: Host;
  readonly traffic = new Traffic();
  private readonly membership: Membership;
  private readonly ticker: ReturnType<typeof setInterval>;
  private card: Card;
  private cardTimer?: ReturnType<typeof setTimeout>;
  private consent: Card['consent'];
  private holding: Holding | null = null;
  private attempt?: Attempt;
  /** Its turn in an epoch that it has no attempt at. */
  private idleTurn: Turn | null;
  private progress?: Progress;
  private checkpoint?: { run: number; model: Checkpoint };
  private delay = 0;
  private isSettling = false;

  constructor(private readonly options: PeerOptions) {
    const { secret, memory, attended, connect } = options;
    this.consent = memory.consent;
    this.idleTurn = memory.finished === null ? null : { epoch: memory.finished, state: 'done', links: [] };
    const blank = { hasData: false, share: null, fault: null, consent: null, paused: false };
    this.card = { ...blank, stamp: Date.now(), name: memory.name, attended, turn: this.idleTurn };
    this.membership = new Membership(connect, { ...memory, secret }, this.card, this.traffic, {
      change: (hasGap) => this.settle(hasGap),
      gossip: (body) => this.attempt?.gossip(body),
      signal: (from, epoch, data) => {
        if (epoch !== this.attempt?.job.seat.epoch) return;
        this.attempt.signal(seatIds(this.membership.plan.run).indexOf(from), data);
      },
    });
    this.host = new Host(this.membership, () => this.settle());

    let tickedAt = performance.now();
    this.ticker = setInterval(() => {
      const gap = performance.now() - tickedAt;
      tickedAt += gap;
      if (gap > SLEEP_MS) this.attempt?.excuse();
      this.attempt?.tick(Math.min(gap, LONGEST_TICK_MS));
      this.host.tick(Math.min(gap, LONGEST_TICK_MS));
    }, TICK_MS);
  }

  get view(): View {
    const { situation, connection, charter, address, complaint } = this.membership;
    const isCurrent = situation.plan.run !== null && this.attempt?.job.seat.epoch === situation.plan.epoch;
    const ending = isCurrent ? this.attempt?.ending : undefined;
    return {
      ...situation,
      connection,
      locked: Boolean(charter?.admitted),
      address,
      complaint,
      assignment: charter?.assignment?.epoch === situation.plan.epoch ? charter.assignment : null,
      progress: isCurrent ? this.progress : undefined,
      failure: ending?.state === 'failed' ? ending.message : undefined,
    };
  }

  get memory(): Memory {
    const { name, turn } = this.card;
    const finished = turn?.state === 'done' ? turn.epoch : null;
    return {
      ...this.options.memory,
      name,
      charter: this.membership.charter,
      consent: this.consent,
      finished,
    };
  }

  rename(name: string): void {
    this.revise({ name: name.trim().slice(0, MAX_PEER_NAME) });
    this.settle();
  }

  hold(holding: Holding | null): void {
    this.holding = holding;
    this.settle();
  }

  /** @param company the number of peers that the user was told of */
  accept(company: number): void {
    this.consent = { study: this.membership.situation.study, fewest: company === 2 ? 2 : 3 };
    this.settle();
  }

  /** Also ends this peer's part in an epoch under way. */
  withdraw(): void {
    this.consent = null;
    this.attempt?.end({ state: 'lost' });
    this.settle();
  }

  /** In lock step, to slow or pause one peer is to slow or pause all. */
  pace(delay: number): void {
    this.delay = delay;
    this.attempt?.pace(delay);
    this.settle();
  }

  /** @param forGood whether to give up its place, which it otherwise keeps for its return */
  close(forGood = false): void {
    if (this.cardTimer) this.postCard();
    if (forGood) this.membership.request({ type: 'leave' });
    this.membership.close('You have left the room.');
    this.settle();
  }

  /** Brings this peer's epoch, its card and, if it is the host, the plan in line with the situation. */
  private settle(hasGap = false): void {
    if (this.isSettling) return;
    this.isSettling = true;
    try {
      do {
        this.reviseCard();
        this.follow(hasGap);
        this.reviseCard();
      } while (this.host.steer());
    } finally {
      this.isSettling = false;
    }
    this.options.onChange();
  }

  private follow(hasGap: boolean): void {
    const { situation, connection, charter } = this.membership;
    const { plan, self, host } = situation;
    const { run, epoch } = plan;
    const { attempt } = this;
    if (connection.is === 'refused') {
      clearInterval(this.ticker);
      clearTimeout(this.cardTimer);
      return attempt?.close(0);
    }
    if (!isActive(run) && this.delay === Infinity) this.delay = 0;
    // The host's card says so too, since a card travels over the links when the server is away.
    if (run?.state === 'stopped' || turnOf(situation, host)?.state === 'stopped')
      attempt?.end({ state: 'stopped' });
    if (!situation.connected) attempt?.excuse();
    if (hasGap && !attempt?.hasLaunched) attempt?.end({ state: 'lost' });
    const isCurrent = attempt?.job.seat.epoch === epoch;
    if (!isCurrent || run?.state !== 'running') attempt?.close();

    const earlier = this.card.turn;
    if (isCurrent || !isActive(run) || !seatIds(run).includes(self)) return;
    // No epoch is entered twice, whatever the server replays.
    if (earlier && (earlier.epoch > epoch || (earlier.epoch === epoch && earlier.state !== 'waiting')))
      return;
    const assignment = charter?.assignment;
    if (run.state === 'gathering') this.stand({ epoch, state: 'waiting' });
    else if (assignment?.epoch !== epoch) return;
    // Its neighbours' signals went unheard, or its consent is gone: the host will begin another epoch.
    else if (hasGap || !isReady(situation, self)) this.stand({ epoch, state: 'lost' });
    else if (plan.study) this.enter(plan.study, run, assignment);
  }

  private stand(turn: Omit<Turn, 'links'>): void {
    [this.attempt, this.idleTurn] = [undefined, { ...turn, links: [] }];
  }

  private enter(study: Study, run: Run, assignment: Assignment): void {
    const { membership, traffic, options } = this;
    const { epoch } = assignment;
    let seat;
    try {
      seat = checkedSeat(membership.self, membership.plan, run, assignment);
    } catch (error) {
      return this.stand({ epoch, state: 'failed', reason: messageOf(error) });
    }
    const start = this.checkpoint?.run === run.first ? this.checkpoint.model : undefined;
    let wasTold = false;
    const attempt: Attempt = new Attempt(
      { study, seat, start },
      {
        ...options,
        traffic,
        ice: membership.ice,
        signal: (to, data) => membership.signal(assignment.seats[to], epoch, data),
        gossip: (body) => membership.overhear(body),
        onLaunch: () => this.spend(study),
        onReport: ({ progress, sent, checkpoint }) => {
          for (const line of sent) traffic.add(line);
          if (checkpoint) this.checkpoint = { run: run.first, model: checkpoint };
          if (attempt === this.attempt) this.progress = progress;
          options.onChange();
        },
        onChange: () => {
          if (attempt.ending?.state === 'done' && !wasTold) {
            wasTold = true;
            options.onOutcome(attempt.ending.outcome);
          }
          this.settle();
        },
      },
    );
    [this.attempt, this.progress] = [attempt, undefined];
    attempt.pace(this.delay);
    attempt.connect();
  }

  /** Under differential privacy each epoch costs the budget anew, so each needs consent of its own. */
  private spend({ privacy }: Study): void {
    if (!privacy) return;
    this.consent = null;
    this.options.onSpend?.(privacy);
  }

  private reviseCard(): void {
    const { holding, membership } = this;
    const { plan, members, self, connected } = membership.situation;
    const isChecked = holding !== null && holding.study === plan.study;
    this.revise({
      name: this.card.name || (connected ? `Site ${freeNumber(members, self)}` : ''),
      hasData: holding !== null,
      share: holding?.share ?? null,
      fault: (isChecked && holding.fault?.slice(0, MAX_REASON)) || null,
      consent: isChecked && holding.fault === null ? this.consent : null,
      paused: this.delay === Infinity,
      turn: this.attempt?.turn ?? this.idleTurn,
    });
  }

  private revise(changes: Partial<Card>): void {
    const before = this.card;
    if (JSON.stringify({ ...before, ...changes }) === JSON.stringify(before)) return;
    this.card = { ...before, ...changes, stamp: Math.max(Date.now(), before.stamp + 1) };
    this.membership.setCard(this.card);
    const gist = (card: Card): string =>
      JSON.stringify({ ...card, stamp: 0, turn: { ...card.turn, links: [] } });
    if (gist(before) !== gist(this.card)) this.postCard();
    else
      this.cardTimer ??= setTimeout(
        () => this.postCard(),
        cardDelayMs(this.membership.situation.members.size),
      );
  }

  private postCard(): void {
    clearTimeout(this.cardTimer);
    this.cardTimer = undefined;
    this.membership.postCard();
  }
}

/** Its place in the order of arrival, which no other newcomer has, or the next that is not in use. */
function freeNumber(members: Situation['members'], self: string): number {
  const names = new Set([...members.values()].map(({ card }) => card.name));
  let number = [...members.keys()].indexOf(self) + 1;
  while (names.has(`Site ${number}`)) number += 1;
  return number;
}
