import type { Charter, Ice, Presence, ServerMessage } from '#shared/protocol/signaling.ts';

export interface Client {
  /** Unique across servers. */
  readonly id: string;
  /** What to tell this client of the server's address on the network. */
  readonly address: string | null;
  /** Where this client reaches the server's own STUN port. */
  readonly stun?: string;
  send(message: ServerMessage): void;
  hangUp(): void;
}

export interface Member {
  card: string;
  /** The client and server that it is connected through; null while it is away. */
  via: { client: string; server: string } | null;
  since: number;
}

/** Every server that holds a room applies the same changes to its copy. */
export type Change =
  | { type: 'charter'; charter: Charter }
  | { type: 'member'; peer: string; member: Member | null }
  | { type: 'away'; peer: string; client: string }
  | { type: 'signal'; from: string; to: string; epoch: number; box: string }
  | { type: 'parcel'; from: string; to: string; box: string };

export const REMOVED = 'The host has removed you from this room.';

export function dismiss(client: Client, reason: string): void {
  client.send({ type: 'refused', reason, final: true });
  client.hangUp();
}

/** Two servers may each have written the next revision: all keep the same one. */
export const supersedes = (charter: Charter, held: Charter): boolean =>
  (charter.revision - held.revision || Number(charter.host > held.host)) > 0;

const presenceOf = (peer: string, member: Member | null): Presence => ({
  peer,
  card: member?.card ?? null,
  online: Boolean(member?.via),
});

/** One server's copy of a room, and the clients that it serves there. */
export class Room {
  /** Absent until the room is founded, recalled from another server or brought back by a peer. */
  charter?: Charter;
  /** In the order of their arrival. */
  readonly members = new Map<string, Member>();
  readonly clients = new Map<string, Client>();
  readonly openedAt = Date.now();
  changedAt = this.openedAt;
  wasRestored = false;

  constructor(private readonly iceFor: (peer: string, client: Client) => Ice) {}

  welcome(peer: string, client: Client, charter: Charter): void {
    this.clients.set(peer, client);
    const roster = [...this.members].map((entry) => presenceOf(...entry));
    client.send({
      type: 'welcome',
      charter,
      roster,
      ice: this.iceFor(peer, client),
      address: client.address,
    });
  }

  apply(change: Change): void {
    this.changedAt = Date.now();
    switch (change.type) {
      case 'charter':
        return this.adopt(change.charter);
      case 'member':
        return this.seat(change.peer, change.member);
      case 'away': {
        const member = this.members.get(change.peer);
        // It may be back already, through another connection.
        if (member?.via?.client !== change.client) return;
        this.clients.delete(change.peer);
        return this.seat(change.peer, { ...member, via: null, since: Date.now() });
      }
      case 'signal': {
        const { from, to, epoch, box } = change;
        return this.clients.get(to)?.send({ type: 'signal', from, epoch, box });
      }
      case 'parcel':
        return this.clients.get(change.to)?.send({ type: 'parcel', from: change.from, box: change.box });
    }
  }

  private adopt(charter: Charter): void {
    const held = this.charter;
    if (held && !supersedes(charter, held)) return;
    this.charter = charter;
    for (const peer of charter.removed) {
      this.release(peer, REMOVED);
      if (this.members.has(peer)) this.seat(peer, null);
    }
    for (const [peer, client] of this.clients)
      client.send({ type: 'charter', charter, ice: this.iceFor(peer, client) });
  }

  private seat(peer: string, member: Member | null): void {
    if (member) this.members.set(peer, member);
    else this.members.delete(peer);
    if (this.clients.get(peer)?.id !== member?.via?.client) {
      this.release(
        peer,
        member ? 'This peer has entered the room from another tab.' : 'You have left the room.',
      );
    }
    const message = { type: 'presence', ...presenceOf(peer, member) } as const;
    for (const [other, client] of this.clients) if (other !== peer) client.send(message);
  }

  release(peer: string, reason: string): void {
    const client = this.clients.get(peer);
    this.clients.delete(peer);
    if (client) dismiss(client, reason);
  }
}
