import { RunError } from '#shared/errors.ts';
import type { Credential } from '#shared/masking/identity.ts';
import type { Seat } from '#shared/network/link.ts';
import { metropolisWeights } from '#shared/graph/weights.ts';
import { routeAround } from '#shared/graph/wish.ts';
import type { Assignment } from '#shared/protocol/signaling.ts';
import type { Agenda, Run } from './notes.ts';
import { seatIds, wishOf, type Situation } from './situation.ts';

/** Undefined if a seated peer is unknown here, or if the host went by a card whose nonce has since been shown. */
export function credentialsOf({ self, members, identities }: Situation, run: Run): Credential[] | undefined {
  const ids = seatIds(run);
  const seats = ids.flatMap((id, seat) => {
    const [identity, commitment] = [members.has(id) && identities.get(id), run.commitments?.[seat]];
    return identity && commitment ? [{ identity, commitment }] : [];
  });
  const isFresh = seats[ids.indexOf(self)]?.commitment === members.get(self)?.card.commitment;
  return seats.length === ids.length && isFresh ? seats : undefined;
}

export const misassigned = (): RunError =>
  new RunError(
    'The server assigned neighbours or weights that do not follow from the host’s agenda, so nothing was sent. Use another server.',
  );

/**
 * A peer's seat, once the server's neighbours and weights prove to be the ones that the host's agenda implies.
 * The spectrum is checked in the agent's thread, which spares a page the code for eigenvalues.
 */
export function checkedSeat(self: string, agenda: Agenda, run: Run, assignment: Assignment): Seat {
  const ids = seatIds(run);
  const graph = routeAround(wishOf(agenda, run));
  const expected = graph && [ids, graph.edges, metropolisWeights(graph)];
  if (JSON.stringify(expected) !== JSON.stringify([assignment.seats, assignment.edges, assignment.weights]))
    throw misassigned();
  const seat = ids.indexOf(self);
  return {
    epoch: agenda.epoch,
    self: seat,
    names: run.seats.map(({ name }) => name),
    graph: { size: ids.length, edges: assignment.edges },
    weights: assignment.weights[seat],
    spectrum: assignment.spectrum,
  };
}
