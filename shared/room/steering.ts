// How the host moves a run from epoch to epoch. It needs no memory, so any peer can stand in.
import { routeAround } from '#shared/graph/wish.ts';
import type { LinkState } from '#shared/mesh/channel.ts';
import type { Agenda, Run } from './notes.ts';
import {
  awaitedIds,
  isActive,
  isReady,
  linkState,
  nameOf,
  seatIds,
  turnOf,
  wishOf,
  type Situation,
} from './situation.ts';

/** Ends a run whose links break again and again. */
const MAX_EPOCHS = 200;

export type Step = Pick<Agenda, 'epoch' | 'run'>;

function nextEpoch({ agenda, members }: Situation): number {
  return 1 + Math.max(agenda.epoch, ...[...members.values()].map(({ card }) => card.turn?.epoch ?? 0));
}

function seatsFor(situation: Situation, ids: readonly string[]): Run['seats'] {
  const taken = new Set<string>();
  return ids.map((id) => {
    let name = nameOf(situation, id);
    for (let copy = 2; taken.has(name); copy++) name = `${nameOf(situation, id)} (${copy})`;
    taken.add(name);
    return { id, name };
  });
}

const commitmentsOf = ({ members }: Situation, ids: readonly string[]): string[] =>
  ids.flatMap((id) => members.get(id)?.card.commitment ?? []);

export function begin(situation: Situation, ids: readonly string[]): Step {
  const epoch = nextEpoch(situation);
  const state = ids.every((id) => isReady(situation, id, ids.length)) ? 'running' : 'gathering';
  const [seats, commitments] = [seatsFor(situation, ids), commitmentsOf(situation, ids)];
  return { epoch, run: { first: epoch, seats, commitments, avoid: [], state } };
}

/** A new epoch of the run, for these peers. */
export function regroup(situation: Situation, run: Run, ids = seatIds(run), avoid = run.avoid): Step {
  const next: Run = { ...run, seats: seatsFor(situation, ids), avoid, state: 'gathering' };
  const epoch = nextEpoch(situation);
  if (epoch - run.first > MAX_EPOCHS) {
    return end(
      situation,
      run,
      `The run was begun anew ${MAX_EPOCHS} times. Start again on a steadier network.`,
    );
  }
  if (routeAround(wishOf(situation.agenda, next))) return { epoch, run: next };
  // A short outage while a link is being made looks just like a missing route.
  if (!run.redialled) return { epoch, run: { ...next, avoid: [], redialled: true } };
  const pairs = avoid
    .filter((pair) => pair.every((id) => ids.includes(id)))
    .slice(0, 5)
    .map(([a, b]) => `${nameOf(situation, a)} and ${nameOf(situation, b)}`);
  return end(
    situation,
    run,
    `There is no network route between ${pairs.join(', or ')}, and no way round through other peers. Devices on different subnets need the server’s STUN: it must be on, and its UDP port open to them. Across the internet, or on a guest network that keeps devices apart, the server needs a TURN relay.`,
  );
}

function end({ agenda }: Situation, run: Run, reason: string): Step {
  return { epoch: agenda.epoch, run: { ...run, state: 'failed', reason } };
}

/** A link that is merely silent at both ends may yet recover. */
function isBeyondHope(ends: (LinkState | undefined)[]): boolean {
  if (ends.some((end) => !end || end === 'open' || end === 'connecting')) return false;
  return (
    ends.some((end) => end === 'broken' || end === 'unreachable') || ends.every((end) => end === 'stalled')
  );
}

/** Begins the run that the host has left to begin by itself, if the time has come. */
function unattendedStart(situation: Situation): Step | undefined {
  const ids = awaitedIds(situation);
  if (!ids?.length || !situation.agenda.plan) return undefined;
  const members = ids.map((id) => situation.members.get(id));
  const ran = members.find(
    (member) => member?.card.turn?.state === 'done' && member.card.turn.edition === situation.agenda.edition,
  );
  // The room was brought back from a copy that is older than the run.
  if (ran?.card.turn) {
    const { epoch } = ran.card.turn;
    return { epoch, run: { first: epoch, seats: seatsFor(situation, ids), avoid: [], state: 'finished' } };
  }
  return ids.every((id, at) => members[at]?.online && isReady(situation, id))
    ? begin(situation, ids)
    : undefined;
}

/** What the host must do next, if anything. */
export function steer(situation: Situation): Step | undefined {
  const { run, epoch } = situation.agenda;
  if (!isActive(run)) return unattendedStart(situation);
  const ids = seatIds(run);
  const turns = ids.map((id) => turnOf(situation, id));
  const isOnline = (id: string): boolean => situation.members.get(id)?.online ?? false;

  if (run.state === 'gathering') {
    const isThere = (id: string, seat: number): boolean =>
      isOnline(id) && turns[seat] !== undefined && isReady(situation, id);
    if (!ids.every(isThere)) return undefined;
    return { epoch, run: { ...run, commitments: commitmentsOf(situation, ids), state: 'running' } };
  }

  if (turns.every((turn) => turn?.state === 'done')) return { epoch, run: { ...run, state: 'finished' } };
  if (turns.some((turn) => turn?.state === 'stopped')) return { epoch, run: { ...run, state: 'stopped' } };
  const failure = turns.find((turn) => turn?.state === 'failed');
  if (failure) return end(situation, run, failure.reason ?? 'A peer failed.');
  if (turns.some((turn) => turn?.state === 'lost')) return regroup(situation, run);

  const dead = turns.flatMap((turn, a) =>
    (turn?.links ?? []).flatMap(({ to: b, state }) => {
      // A peer that reloaded after it was done reports no links, and has none.
      const ends = [state, linkState(situation, b, a) ?? (turns[b]?.state === 'done' ? 'broken' : undefined)];
      const isNeeded = turn?.state !== 'done' || turns[b]?.state !== 'done';
      // A link is judged only when both of its ends are there and have had their say.
      const isDead = isOnline(ids[a]) && isOnline(ids[b]) && isBeyondHope(ends);
      return isNeeded && isDead ? [{ a, b, hasNoRoute: ends.every((end) => end === 'unreachable') }] : [];
    }),
  );
  if (dead.length === 0) return undefined;
  const apart = dead.filter(({ a, b, hasNoRoute }) => hasNoRoute && a < b);
  return regroup(situation, run, ids, [
    ...run.avoid,
    ...apart.map(({ a, b }): [string, string] => [ids[a], ids[b]]),
  ]);
}
