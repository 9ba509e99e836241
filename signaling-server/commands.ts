import { layoutOf } from '#shared/graph/layout.ts';
import {
  MAX_REMOVED,
  type Assignment,
  type Charter,
  type ClientMessage,
  type Hello,
  type Start,
} from '#shared/protocol/signaling.ts';
import { Refusal, type Hub } from './hub.ts';

export interface Sender {
  room: string;
  peer: string;
}

/** Carries out a message from a peer that is in a room. */
export function obey(hub: Hub, { room: id, peer }: Sender, message: Exclude<ClientMessage, Hello>): void {
  const room = hub.rooms.get(id);
  const member = room?.members.get(peer);
  if (!room?.charter || !member) return;
  const { charter } = room;
  const amendAs = (role: 'founder' | 'host', changes: () => Partial<Charter>): void => {
    if (peer !== charter[role]) throw new Refusal('Only the host can do that.');
    hub.amend(id, charter, changes());
  };

  switch (message.type) {
    case 'card':
      return hub.publish(id, { type: 'member', peer, member: { ...member, card: message.card } });
    case 'leave':
      return hub.publish(id, { type: 'member', peer, member: null });
    case 'signal':
      // A signal of an earlier epoch may still be on its way, which is no fault.
      if (message.epoch !== charter.assignment?.epoch) return;
      if (!areNeighbours(charter.assignment, peer, message.to))
        throw new Refusal('Signals go to neighbours only.');
      return hub.publish(id, { ...message, from: peer });
    case 'parcel':
      if (peer !== charter.founder && message.to !== charter.founder)
        throw new Refusal('Parcels go to and from the host only.');
      return hub.publish(id, { ...message, from: peer });
    case 'claim': {
      const host = room.members.get(charter.host);
      const isGone = !host?.via && Date.now() - (host?.since ?? room.openedAt) >= hub.limits.hostAway;
      if (isGone && !hub.cluster.isCutOff()) hub.amend(id, charter, { host: peer });
      return;
    }
    case 'agenda':
      return amendAs('host', () => ({
        agenda: message.agenda,
        assignment: message.start && assign(message.start),
      }));
    case 'lock':
      return amendAs('founder', () => ({
        admitted: message.locked ? [...new Set([...room.members.keys(), charter.founder])] : null,
      }));
    case 'remove':
      if (message.peer === peer) throw new Refusal('The host cannot remove itself.');
      return amendAs('founder', () => ({ removed: [...charter.removed, message.peer].slice(-MAX_REMOVED) }));
    case 'hand over':
      if (!room.members.get(message.peer)?.via)
        throw new Refusal('The host’s role can go only to a peer that is here.');
      // A stand-in has only the steering to give.
      if (peer === charter.host && peer !== charter.founder)
        return amendAs('host', () => ({ host: message.peer }));
      return amendAs('founder', () => ({ founder: message.peer, host: message.peer }));
  }
}

function assign({ epoch, seats, ...wish }: Start): Assignment {
  const layout = layoutOf({ ...wish, size: seats.length });
  if (!layout) throw new Refusal('No connected topology avoids the pairs that cannot connect.');
  return { epoch, seats, ...layout, edges: layout.edges.map(([a, b]) => [a, b]) };
}

function areNeighbours({ seats, edges }: Assignment, one: string, other: string): boolean {
  const [low, high] = [seats.indexOf(one), seats.indexOf(other)].sort((a, b) => a - b);
  return edges.some(([a, b]) => a === low && b === high);
}
