// A room in virtual time: the real server logic, peers and agents, over sockets and wires that are only queues.
import type { Table } from '#shared/data/table.ts';
import type { Model } from '#shared/model/model.ts';
import { identityOf } from '#shared/masking/identity.ts';
import type { PlanRecord } from '#shared/plan/record.ts';
import { digestOf } from '#shared/protocol/signaling.ts';
import type { Random } from '#shared/random.ts';
import { newRoomSecret } from '#shared/room/invitation.ts';
import { Peer } from '#shared/room/peer.ts';
import { newMemory } from '#shared/room/view.ts';
import { partnersOf } from '#shared/room/partners.ts';
import { isCoordinator } from '#shared/room/situation.ts';
import { statusOf } from '#shared/room/status.ts';
import { localRunner } from '#shared/worker/local-runner.ts';
import { Hub } from '../hub.ts';
import { LIMITS } from '../limits.ts';
import { Session } from '../session.ts';
import { pass } from './clock.ts';

const SOCKET_TIMEOUT = 20_000;
const ICE_TIMEOUT = 16_000;
/** The share of packets that arrive twice. */
const DOUBLED = 0.03;

/** Delivers in order, each after a delay of its own. */
function pipe(delay: () => number) {
  const queue = [];
  let last = 0;
  return (deliver: () => void) => {
    queue.push(deliver);
    last = Math.max(last, Date.now() + delay());
    setTimeout(() => queue.shift()(), last - Date.now());
  };
}

export class Tab {
  peer: Peer;
  records: PlanRecord[] = [];
  spends = 0;
  isOpen = true;
  /** What happens to a frozen tab waits for the thaw. */
  private backlog?: (() => void)[];
  private life = { isOver: false, wires: [], hangUp() {} };

  constructor(
    readonly world: World,
    readonly shard: Table,
    founds: boolean,
  ) {
    // Ids decide who takes over from a host, so they too follow from the seed.
    const digits = digestOf(String(world.random()));
    const signer = digits.repeat(2);
    if (founds) world.secret ||= newRoomSecret(identityOf(signer), digestOf(digits));
    this.load(newMemory({ signer, name: shard.name }, founds));
  }

  get isAwake() {
    return this.isOpen && !this.backlog;
  }
  /** Each record's first result. */
  get models() {
    return this.records.map(({ results }) => Object.values(results)[0] as Model);
  }
  get view() {
    return this.peer.view;
  }
  get status() {
    return statusOf(this.view);
  }
  get wires() {
    return this.life.wires.filter((wire) => wire.isOpen);
  }

  agree() {
    this.peer.accept(partnersOf(this.view));
  }

  freeze(duration: number) {
    if (!this.isAwake) return;
    const backlog = (this.backlog = []);
    const { life } = this;
    if (duration > SOCKET_TIMEOUT) setTimeout(() => life.hangUp(), SOCKET_TIMEOUT);
    setTimeout(() => {
      if (this.backlog === backlog) this.backlog = undefined;
      for (const event of backlog) event();
    }, duration);
  }

  /** @param isPolite whether its wires say goodbye, as when a tab navigates away */
  close(isPolite = false) {
    const { life } = this;
    [life.isOver, this.isOpen, this.backlog] = [true, false, undefined];
    life.hangUp();
    for (const wire of life.wires) wire.cut(isPolite ? 50 : ICE_TIMEOUT);
    this.peer.close();
  }

  /** Returns what opens it again. */
  leave(isPolite = false) {
    const memory = structuredClone(this.peer.memory);
    this.close(isPolite);
    return () => this.load(memory);
  }

  reload(isPolite: boolean) {
    setTimeout(this.leave(isPolite), 500);
  }

  load(memory) {
    const life = (this.life = { isOver: false, wires: [], hangUp() {} });
    const run = (event: () => void) =>
      this.backlog ? this.backlog.push(() => run(event)) : life.isOver || event();
    const realInterval = globalThis.setInterval;
    globalThis.setInterval = (tick, ms) => realInterval(() => this.backlog || tick(), ms);
    let checked;
    this.isOpen = true;
    const peer = (this.peer = new Peer({
      secret: this.world.secret,
      memory,
      attended: true,
      connect: (events) => this.world.line(life, run, events),
      dial: (options, events) => this.world.wire(this, life, run, options, events),
      runner: localRunner(() => this.shard),
      onOutcome: ({ record }) => this.records.push(record),
      record: this.records.at(-1),
      onRecord: (record, isFetched) => this.records.splice(isFetched ? Infinity : -1, 1, record),
      onSpend: () => this.spends++,
      onChange() {
        const { plan } = peer.view.agenda;
        if (plan !== checked && !isCoordinator(peer.view, peer.view.self))
          peer.hold({ plan: (checked = plan), fault: null, share: null });
      },
    }));
    globalThis.setInterval = realInterval;
  }
}

export class World {
  /** Its founder's, unless one is set before. */
  secret = '';
  readonly tabs: Tab[] = [];
  /** Pairs of names, sorted and joined, that find no route to each other. */
  readonly walls = new Set<string>();
  /** Changes what the server sends, or what a wire carries. */
  forge = (message) => message;
  /** Sees what a client sends to the server. */
  overhear = (message) => void message;
  garble = (packet: Uint8Array, from: Tab) => (void from, packet);
  /** Until then wires hold back their packets and offers, as in a Wi-Fi outage or on a swamped device. */
  wiresStallUntil = 0;
  private hub?: Hub = new Hub(LIMITS, {});
  private readonly hangUps = new Set<() => void>();
  private readonly ends = [];
  private sockets = 0;

  constructor(
    readonly random: Random,
    private readonly latency = 20,
  ) {}

  open(shard: Table): Tab {
    this.tabs.push(new Tab(this, shard, this.tabs.length === 0));
    return this.tabs.at(-1);
  }

  stopServer(duration: number) {
    this.hub = undefined;
    for (const hangUp of this.hangUps) hangUp();
    if (duration < Infinity) setTimeout(() => (this.hub ??= new Hub(LIMITS, {})), duration);
  }

  pass = pass;

  get dialled() {
    return this.ends.length;
  }

  /** Now and then far longer than usual. */
  private delay = () => Math.ceil(this.latency * this.random() * (this.random() < 0.02 ? 20 : 1));

  line(life, run, events) {
    const [up, down] = [pipe(this.delay), pipe(this.delay)];
    let session: Session | undefined;
    let isClosed = false;
    const retry = () => setTimeout(() => run(connect), 300 + 1_700 * this.random());
    const connect = () => {
      if (isClosed) return;
      if (!this.hub) return void (events.lost(), retry());
      const hangUp = () => {
        if (!this.hangUps.delete(hangUp)) return;
        session = undefined;
        // A server that has died tells nobody.
        if (hub === this.hub) up(() => own.closed());
        down(() => run(() => (events.lost(), retry())));
      };
      const { hub } = this;
      const send = (message) =>
        session === own &&
        down(() => run(() => events.message(this.forge(JSON.parse(JSON.stringify(message))))));
      const own = (session = new Session(hub, { id: `${this.sockets++}`, address: null, send, hangUp }));
      this.hangUps.add((life.hangUp = hangUp));
      events.open();
    };
    setTimeout(() => run(connect), this.delay());
    return {
      send: (message) => {
        const own = session;
        this.overhear(message);
        if (own && !life.isOver) up(() => void own.receive(JSON.parse(JSON.stringify(message))));
      },
      close: () => (isClosed = true),
    };
  }

  wire(tab: Tab, life, run, { initiator }, events) {
    const delay = () => this.delay() + Math.max(0, this.wiresStallUntil - Date.now());
    const end = {
      tab,
      other: undefined,
      isOpen: false,
      isCut: false,
      tell: (event, ...values) => run(() => end.isCut || events[event](...values)),
      /** Nothing more gets through, and both ends notice after a while. */
      cut(after: number) {
        for (const side of [end, end.other].filter((side) => side && !side.isCut)) {
          [side.isCut, side.isOpen] = [true, false];
          setTimeout(side.closed, after);
        }
      },
      closed: () => run(events.close),
    };
    const id = this.ends.push(end) - 1;
    life.wires.push(end);
    if (initiator) setTimeout(() => end.tell('signal', { id }), delay());
    return {
      backlog: 0,
      isRelayed: async () => false,
      // Each copy has a delay of its own, so packets overtake each other.
      send: (packet) => {
        const deliver = () => end.other.tell('message', this.garble(packet, tab));
        if (life.isOver) return;
        setTimeout(deliver, delay());
        if (this.random() < DOUBLED) setTimeout(deliver, delay());
      },
      close: () => life.isOver || setTimeout(() => end.cut(0), delay()),
      signal: (data) => {
        const other = (end.other = this.ends[data.id]);
        if (!initiator) return end.tell('signal', { id });
        if (end.isCut || other.isCut || this.walls.has(String([tab.shard.name, other.tab.shard.name].sort())))
          return;
        for (const side of [end, other]) {
          side.isOpen = true;
          setTimeout(() => side.tell('open'), this.delay());
        }
      },
    };
  }
}
