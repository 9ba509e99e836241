import type { Method, StepSizes } from '#shared/optim/methods/method.ts';
import { automaticSteps, errorsOf, type Track } from './fixed-run.ts';

export interface Search {
  trials: number;
  /** The fastest so far. Absent at the end if not even the automatic steps reach the goal. */
  best?: { steps: StepSizes; rounds: number };
}

/** The error that a method must reach: the finish line of the search, and of the race. */
export const GOAL = 1e-12;
/** The search starts this many doublings above the automatic μ, where failing is quick. */
const BOLDEST = 6;
/** The strides of the compass search, in doublings: the last is 4%. */
const STRIDES = [1, 1 / 2, 1 / 4, 1 / 8, 1 / 16];
const MOST_ROUNDS = 20_000;
/** A run whose least error has not fallen by 1% in this many rounds has stalled. */
const PATIENCE = 40;

/**
 * The one search that tunes every method. It halves μ until a run reaches the goal. Then it tries the eight
 * neighbours of (μ, α) on a logarithmic grid, moves while one is faster, and refines the grid.
 * It yields after every round, so that its caller can report, pause or give up.
 */
export function* searchSteps(track: Track, method: Method): Generator<Search, Search> {
  const safe = automaticSteps(track, method);
  // On a long graph the error swings while news crosses it.
  const patience = Math.max(PATIENCE, 2 * track.graph.size);
  const search: Search = { trials: 0 };
  const tried = new Set<string>();
  let centre = [0, 0];

  function* improves(at: number[]): Generator<Search, boolean> {
    if (tried.has(String(at))) return false;
    search.trials = tried.add(String(at)).size;
    const [mu, alpha] = [safe.mu, safe.alpha].map((step, i) => Number((step * 2 ** at[i]).toPrecision(3)));
    const errors = errorsOf(track, method, { mu, alpha });
    const limit = search.best?.rounds ?? MOST_ROUNDS;
    let record = { error: Infinity, round: 0 };
    for (let round = 1; round < limit && round - record.round <= patience; round++) {
      const error = errors.next().value;
      if (error < GOAL) {
        [centre, search.best] = [at, { steps: { mu, alpha }, rounds: round }];
        return true;
      }
      if (error < 0.99 * record.error) record = { error, round };
      yield search;
    }
    return false;
  }

  const moves = (method.hasAlpha ? [0, -1, 1] : [0]).flatMap((b) => [1, 0, -1].map((a) => [a, b]));
  function* movesOn(stride: number): Generator<Search, boolean> {
    for (const [a, b] of moves) {
      if (yield* improves([centre[0] + a * stride, centre[1] + b * stride])) return true;
    }
    return false;
  }

  for (let a = BOLDEST; !(yield* improves([a, 0])); a--) if (a === 0) return search;
  for (const stride of STRIDES) while (yield* movesOn(stride));
  return search;
}
