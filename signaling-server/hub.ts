import { randomUUID } from 'node:crypto';
import { digestOf, MAX_REMOVED, peerIdOf, type Charter, type Hello } from '#shared/protocol/signaling.ts';
import { iceFor, type IceOptions } from './ice.ts';
import type { Limits } from './limits.ts';
import { REMOVED, Room, supersedes, type Change, type Client, type Member } from './room.ts';

/** Its message is for the client. */
export class Refusal extends Error {}

export interface Copy {
  charter: Charter;
  members: [string, Member][];
}

/** The other server processes. */
export interface Cluster {
  publish(room: string, change: Change): void;
  recall(room: string): Promise<Copy[]>;
  isAlive(server: string): boolean;
  /** Whether this server's own line to the others is down, so that their silence tells nothing. */
  isCutOff(): boolean;
}

const ALONE: Cluster = { publish() {}, recall: async () => [], isAlive: () => false, isCutOff: () => false };

function fillIn(room: Room, { charter, members }: Copy): void {
  room.apply({ type: 'charter', charter });
  for (const [peer, member] of members) {
    if (!room.members.has(peer)) room.apply({ type: 'member', peer, member });
  }
}

/** The rooms of one server process: who may enter, and when a room is let go. */
export class Hub {
  readonly id = randomUUID();
  readonly rooms = new Map<string, Room>();
  cluster = ALONE;

  constructor(
    readonly limits: Limits,
    private readonly ice: IceOptions,
  ) {}

  publish(id: string, change: Change): void {
    this.rooms.get(id)?.apply(change);
    this.cluster.publish(id, change);
  }

  amend(id: string, charter: Charter, changes: Partial<Charter>): void {
    this.publish(id, {
      type: 'charter',
      charter: { ...charter, ...changes, revision: charter.revision + 1 },
    });
  }

  copyOf(id: string): Copy | null {
    const room = this.rooms.get(id);
    return room?.charter ? { charter: room.charter, members: [...room.members] } : null;
  }

  /** Makes sure that this server holds whatever the others know of a room. */
  async load(id: string): Promise<void> {
    if (this.rooms.get(id)?.charter) return;
    // Opened before asking, so that no change is missed meanwhile.
    const room = this.open(id);
    for (const copy of await this.cluster.recall(id)) fillIn(room, copy);
  }

  /** Takes a change that another server has made. */
  hear(id: string, change: Change): void {
    const room = this.rooms.get(id);
    const held = room?.charter;
    if (change.type !== 'charter' || !held || !room.clients.has(held.founder)) return room?.apply(change);
    const { charter } = change;
    if (charter.host === held.founder || !supersedes(charter, held)) return room.apply(change);
    // The founder was taken for gone, but has been here all along. Its agenda stands, and nobody is let back in.
    const removed = [...new Set([...held.removed, ...charter.removed])].filter(
      (peer) => peer !== held.founder,
    );
    const admitted = held.admitted ?? charter.admitted;
    this.amend(
      id,
      { ...held, revision: charter.revision },
      { admitted, removed: removed.slice(-MAX_REMOVED) },
    );
  }

  /** Takes the copy of a server whose changes may have been missed. It is believed about its own clients. */
  catchUp(id: string, server: string, copy: Copy): void {
    const room = this.rooms.get(id);
    if (!room) return;
    if (!room.charter) return fillIn(room, copy);
    const theirs = new Map(copy.members);
    for (const [peer, { via }] of room.members) {
      if (via?.server !== server || theirs.get(peer)?.via?.server === server) continue;
      room.apply(
        theirs.has(peer)
          ? { type: 'away', peer, client: via.client }
          : { type: 'member', peer, member: null },
      );
    }
    for (const [peer, member] of theirs) {
      const held = room.members.get(peer);
      const hasMovedOn = held?.via && held.via.server !== server && held.since > member.since;
      if (member.via?.server !== server || hasMovedOn || room.charter.removed.includes(peer)) continue;
      room.apply({ type: 'member', peer, member });
    }
    this.hear(id, { type: 'charter', charter: copy.charter });
    // Signals are not told again. A welcome lets each peer know that it may have missed some.
    for (const [peer, client] of room.clients) room.welcome(peer, client, room.charter);
  }

  /** Returns the peer's id. */
  admit(client: Client, hello: Hello): string {
    const peer = peerIdOf(digestOf(hello.token), hello.tag);
    const room = this.open(hello.room);
    const charter = this.charterFor(room, peer, hello);
    if (charter.removed.includes(peer)) throw new Refusal(REMOVED);
    if (charter.admitted && !charter.admitted.includes(peer)) {
      throw new Refusal('This room is locked. Ask its host to unlock it, then reload this page.');
    }
    if (!room.members.has(peer)) this.makeSpace(hello.room, room);
    if (peer === charter.founder && peer !== charter.host) this.amend(hello.room, charter, { host: peer });
    const member = { card: hello.card, via: { client: client.id, server: this.id }, since: Date.now() };
    this.publish(hello.room, { type: 'member', peer, member });
    room.welcome(peer, client, room.charter ?? charter);
    return peer;
  }

  /** Lets go of peers and rooms that have been gone or idle for too long. Each server does so for itself. */
  sweep(): void {
    const { peerAway, emptyRoom, idleRoom } = this.limits;
    const now = Date.now();
    for (const [id, room] of this.rooms) {
      for (const [peer, { via, since }] of room.members) {
        if (via && via.server !== this.id && !this.cluster.isAlive(via.server)) {
          room.apply({ type: 'away', peer, client: via.client });
        } else if (!via && now - since > peerAway && !room.charter?.assignment?.seats.includes(peer)) {
          room.apply({ type: 'member', peer, member: null });
        }
      }
      if (now - room.changedAt < (room.clients.size > 0 ? idleRoom : room.charter ? emptyRoom : peerAway))
        continue;
      this.rooms.delete(id);
      for (const peer of room.clients.keys()) {
        room.release(peer, 'This room was closed after standing idle. Reload the page to open it again.');
      }
    }
  }

  private open(id: string): Room {
    const known = this.rooms.get(id);
    if (known) return known;
    if (this.rooms.size >= this.limits.rooms) {
      // Mistyped links go first, then rooms that their peers can bring back.
      const empty = [...this.rooms].filter(([, { clients }]) => clients.size === 0);
      const spare = empty.find(([, { charter }]) => !charter) ?? empty.at(0);
      if (!spare)
        throw new Refusal(`This server is full: it holds ${this.limits.rooms} rooms. Try again later.`);
      this.rooms.delete(spare[0]);
    }
    const room = new Room((peer, client) => iceFor(this.ice, peer, client.stun));
    this.rooms.set(id, room);
    return room;
  }

  private charterFor(room: Room, peer: string, { room: id, founds, charter }: Hello): Charter {
    // A guest may have brought back an old copy, long before the founder comes with the latest.
    const isRestoring =
      room.wasRestored &&
      (peer === room.charter?.founder || Date.now() - room.openedAt < this.limits.restoring);
    if (charter && (!room.charter || isRestoring)) {
      room.wasRestored = true;
      this.publish(id, { type: 'charter', charter });
    } else if (founds && !room.charter) {
      const blank = { admitted: null, removed: [], agenda: null, assignment: null };
      this.publish(id, { type: 'charter', charter: { revision: 0, founder: peer, host: peer, ...blank } });
    }
    if (room.charter) return room.charter;
    throw new Refusal(
      'There is no room at this link. Check that all of it was copied, and ask someone who has been in the room to open it.',
    );
  }

  private makeSpace(id: string, { members, charter }: Room): void {
    if (members.size < this.limits.peers) return;
    const gone = [...members].find(([peer, { via }]) => !via && !charter?.assignment?.seats.includes(peer));
    if (!gone) throw new Refusal(`This room is full: it holds ${this.limits.peers} peers.`);
    this.publish(id, { type: 'member', peer: gone[0], member: null });
  }
}
