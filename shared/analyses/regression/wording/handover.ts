// Apart from the other words of an ending, since a room's first load needs these.
import type { Handover } from '#shared/solvers/solver.ts';

export const HANDOVER_CAUSES: Record<Handover, string> = {
  slow: 'the rounds would have taken too long',
  unstable: 'the rounds found no stable step size',
  asked: 'the host asked for them',
};
