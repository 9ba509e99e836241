import { RunError } from '#shared/errors.ts';
import type { Seat } from '#shared/network/link.ts';
import { isSameLayout, layoutOf } from '#shared/graph/layout.ts';
import type { Assignment } from '#shared/protocol/signaling.ts';
import type { Plan, Run } from './notes.ts';
import { seatIds, wishOf } from './situation.ts';

/** A peer's seat, once the server's neighbours and weights prove to be the ones that the host's plan implies. */
export function checkedSeat(self: string, plan: Plan, run: Run, assignment: Assignment): Seat {
  const ids = seatIds(run);
  const expected = layoutOf(wishOf(plan, run));
  if (!expected || String(ids) !== String(assignment.seats) || !isSameLayout(expected, assignment)) {
    throw new RunError(
      'The server assigned neighbours or weights that do not follow from the host’s plan, so nothing was sent. Use another server.',
    );
  }
  const seat = ids.indexOf(self);
  return {
    epoch: plan.epoch,
    self: seat,
    names: run.seats.map(({ name }) => name),
    graph: { size: ids.length, edges: assignment.edges },
    weights: assignment.weights[seat],
    spectrum: assignment.spectrum,
  };
}
