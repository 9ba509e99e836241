// Questions about a room that every peer answers alike, from the agenda and the cards.
import type { Wish } from '#shared/graph/wish.ts';
import { fingerprintOf } from '#shared/masking/identity.ts';
import type { LinkState } from '#shared/mesh/channel.ts';
import type { Study } from '#shared/study/study.ts';
import type { Card, Agenda, Run, Turn } from './notes.ts';

export interface Member {
  card: Card;
  online: boolean;
}

export interface Situation {
  self: string;
  host: string;
  /** Who moves a run on: the host, or while it is away a stand-in. */
  steerer: string;
  /** Whether this peer has the server. Without it, `online` is only the last that was heard. */
  connected: boolean;
  agenda: Agenda;
  /** The digest of the plan, the topology and any coordinator: what consent is given to. */
  digest: string;
  /** If the plan is one study and no more. */
  study?: Study;
  /** Those who hold the room's secret, this peer included, in the order of their arrival. */
  members: ReadonlyMap<string, Member>;
  /** Each member's identity key as it was first seen: no later card, from the server or a neighbour, changes it. */
  identities: ReadonlyMap<string, string>;
}

export const isActive = (run: Run | null): run is Run =>
  run?.state === 'gathering' || run?.state === 'running';

/** What to call the thing that is agreed to. */
export const nounOf = ({ agenda, study }: Situation): 'study' | 'plan' =>
  agenda.plan && !study ? 'plan' : 'study';

export const seatIds = (run: Run | null): string[] => run?.seats.map(({ id }) => id) ?? [];

export function presentIds({ members }: Situation): string[] {
  return [...members].flatMap(([id, { online }]) => (online ? [id] : []));
}

export const isCoordinator = ({ agenda, identities }: Situation, id: string): boolean =>
  identities.get(id) === agenda.coordinator;

/** Those who are there, but for a coordinator. */
export const siteIds = (situation: Situation): string[] =>
  presentIds(situation).filter((id) => !isCoordinator(situation, id));

/** The sites that a run waits for, to begin by itself. */
export const awaitedIds = ({ agenda }: Situation): string[] | undefined =>
  agenda.run ? undefined : agenda.awaited?.map(({ id }) => id);

/** Those who are there or in the run: whom the roster lists and the fingerprint covers. */
export function listedIds({ members, agenda }: Situation): string[] {
  const seated = isActive(agenda.run) ? seatIds(agenda.run) : [];
  return [...members].flatMap(([id, { online }]) => (online || seated.includes(id) ? [id] : []));
}

/** The same on two screens only if they list the same sites with the same identity keys. */
export const roomFingerprint = (situation: Situation): string =>
  fingerprintOf(
    listedIds(situation).flatMap((id) =>
      isCoordinator(situation, id) ? [] : (situation.identities.get(id) ?? []),
    ),
  );

/** By identity key: what each member offers as its signature on its last record. */
export const signaturesIn = ({ members, identities }: Situation): Map<string, string> =>
  new Map(
    [...members].flatMap(([id, { card }]) =>
      card.turn?.signature ? [[identities.get(id) ?? '', card.turn.signature] as const] : [],
    ),
  );

export function nameOf({ agenda, members }: Situation, id: string): string {
  const seat = isActive(agenda.run) ? agenda.run.seats.find((seated) => seated.id === id) : undefined;
  const listed = agenda.awaited?.find((site) => site.id === id);
  return seat?.name ?? (members.get(id)?.card.name || listed?.name || 'A new peer');
}

/** The sites that this peer would be among, itself included. A coordinator is nobody's cover. */
export function companyIds(situation: Situation, id: string): string[] {
  const { run } = situation.agenda;
  const others = isActive(run) ? seatIds(run) : (awaitedIds(situation) ?? presentIds(situation));
  return [...new Set([id, ...others])].filter((each) => !isCoordinator(situation, each));
}

export const companyOf = (situation: Situation, id: string): number => companyIds(situation, id).length;

/** Whether this peer is alone with a coordinator, which leaves nothing to agree to yet. */
export const lacksSecondSite = (situation: Situation): boolean =>
  situation.agenda.coordinator !== null && companyOf(situation, situation.self) < 2;

/** Consent names the fewest peers that it covers. Alone, a peer has nobody to hide from, unless a coordinator gets its record. */
export function isReady(situation: Situation, id: string, company = companyOf(situation, id)): boolean {
  const consent = situation.members.get(id)?.card.consent;
  if (consent?.digest !== situation.digest || consent.hasLapsed) return false;
  return company === 1 ? !situation.agenda.coordinator : company >= consent.fewest;
}

/** Those who are ready, and have no seat in the run under way. */
export function latecomerIds(situation: Situation): string[] {
  const { run } = situation.agenda;
  const seated = seatIds(run);
  return isActive(run)
    ? siteIds(situation).filter((id) => !seated.includes(id) && isReady(situation, id))
    : [];
}

export const pausingIds = ({ agenda, members }: Situation): string[] =>
  seatIds(agenda.run).filter((id) => members.get(id)?.card.paused);

/** The others whose pause the host can end. */
export const yieldingIds = (situation: Situation): string[] =>
  pausingIds(situation).filter((id) => {
    const member = situation.members.get(id);
    return id !== situation.self && member?.online && member.card.yields;
  });

/** The fewest peers that this one's consent covers, if it has agreed to the study among some number. */
export function agreedFewest({ members, self, digest }: Situation): number | undefined {
  const consent = members.get(self)?.card.consent;
  return consent?.digest === digest ? consent.fewest : undefined;
}

export function turnOf({ members, agenda }: Situation, id: string): Turn | undefined {
  const turn = members.get(id)?.card.turn;
  return turn?.epoch === agenda.epoch ? turn : undefined;
}

/** The link between two seats, as the first of them reports it. */
export function linkState(situation: Situation, from: number, to: number): LinkState | undefined {
  const id = situation.agenda.run?.seats[from]?.id ?? '';
  return turnOf(situation, id)?.links.find((link) => link.to === to)?.state;
}

/** So many peers can dial each other at once without keeping each other from answering. */
const UNCROWDED = 6;

/** Each card goes to every peer, so their cost grows with the square of the room. */
export const isCrowd = ({ members }: Situation): boolean => members.size > UNCROWDED;

/** How many times as long as usual a neighbour may take to answer: longer while a large room makes its links. */
export function crowdingOf(situation: Situation): number {
  const ids = seatIds(situation.agenda.run);
  const isDialling = (id: string): boolean =>
    turnOf(situation, id)?.links.some(({ state }) => state === 'connecting') ?? false;
  const isThere = (id: string): boolean => situation.members.get(id)?.online ?? false;
  return ids.length > UNCROWDED && ids.every(isThere) && ids.some(isDialling) ? ids.length / UNCROWDED : 1;
}

const isQuiet = (state?: LinkState): boolean => state === 'silent' || state === 'stalled';

/** The seated peers at the ends of links on which neither end hears the other. */
export function quietLinkIds(situation: Situation): string[] {
  return seatIds(situation.agenda.run).filter((id, seat) =>
    turnOf(situation, id)?.links.some(
      ({ to, state }) => isQuiet(state) && isQuiet(linkState(situation, to, seat)),
    ),
  );
}

/** The seated peers that the run is waiting for, because nothing comes from them. */
export function silentIds(situation: Situation): string[] {
  const { agenda, members, self, connected } = situation;
  const ids = seatIds(agenda.run);
  const isOnline = (id: string): boolean => members.get(id)?.online ?? false;
  if (agenda.run?.state === 'gathering') return ids.filter((id) => id !== self && !isOnline(id));
  if (agenda.run?.state !== 'running') return [];

  const isHeard = (seat: number): boolean =>
    ids.some((witness, from) => isOnline(witness) && linkState(situation, from, seat) === 'open');
  const accused = new Set<string>();
  ids.forEach((witness, seat) => {
    const turn = turnOf(situation, witness);
    // The last words of a peer that has gone accuse nobody.
    if (!turn || (connected && !isOnline(witness))) return;
    for (const { to, state } of turn.links) {
      const id = ids[to];
      if (id === undefined || id === self || state === 'open') continue;
      if (turn.state === 'done' && turnOf(situation, id)?.state === 'done') continue;
      const isUnheard = isQuiet(state) && !(isOnline(id) && isQuiet(linkState(situation, to, seat)));
      const isGone = state !== 'connecting' && (!connected || !isOnline(id));
      // A busy peer is late for one neighbour while another still hears it.
      if (isGone || (isUnheard && (state === 'stalled' || !isHeard(to)))) accused.add(id);
    }
  });
  // After a reload or a restart nobody may have a link left to report on.
  const isMissing = (id: string, seat: number): boolean =>
    connected && !isOnline(id) && !isHeard(seat) && turnOf(situation, id)?.state !== 'done';
  return ids.filter((id, seat) => accused.has(id) || isMissing(id, seat));
}

export function wishOf({ topology, plan }: Agenda, run: Run): Wish {
  const ids = seatIds(run);
  const avoid = run.avoid
    .map(([a, b]) => [ids.indexOf(a), ids.indexOf(b)] as const)
    .filter((pair) => !pair.includes(-1));
  return { size: ids.length, topology, seed: plan?.seed ?? 1, avoid };
}

/** Who should stand in for a host that is gone: someone at the controls, and in the run if possible. */
export function heirOf(situation: Situation): string | undefined {
  const { run } = situation.agenda;
  const seated = isActive(run) ? seatIds(run) : (awaitedIds(situation) ?? []);
  const rank = (id: string): number =>
    (situation.members.get(id)?.card.attended ? 2 : 0) + (seated.includes(id) ? 1 : 0);
  return presentIds(situation)
    .filter((id) => rank(id) > 0)
    .sort((a, b) => rank(b) - rank(a) || (a < b ? -1 : 1))
    .at(0);
}
