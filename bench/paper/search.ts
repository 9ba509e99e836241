import type { StepSizes } from '#shared/optim/methods/method.ts';

/** Rounds to the goal at these steps; infinite if the run stalls or needs more than `most`. */
export type Trial = (steps: StepSizes, most: number) => number;

export interface Tuned {
  steps: StepSizes;
  rounds: number;
  trials: number;
}

/** The search starts this many doublings above the safe μ, where failing is quick. */
const BOLDEST = 6;
/** The strides of the compass search, in doublings: the last is 4%. */
const STRIDES = [1, 1 / 2, 1 / 4, 1 / 8, 1 / 16];
const MOST_ROUNDS = 20_000;

/**
 * The one search that tunes every method. It halves μ until a run reaches the goal. Then it tries the eight
 * neighbours of (μ, α) on a logarithmic grid, moves while one is faster, and refines the grid.
 */
export function tune(trial: Trial, safe: StepSizes, hasAlpha: boolean): Tuned {
  const stepsAt = ([a, b]: number[]): StepSizes => ({
    mu: Number((safe.mu * 2 ** a).toPrecision(3)),
    alpha: Number((safe.alpha * 2 ** b).toPrecision(3)),
  });
  const tried = new Set<string>();
  let best = { at: [0, 0], rounds: Infinity };
  const improves = (at: number[]): boolean => {
    if (tried.has(String(at))) return false;
    tried.add(String(at));
    const rounds = trial(stepsAt(at), Math.min(best.rounds, MOST_ROUNDS));
    if (rounds >= best.rounds) return false;
    best = { at, rounds };
    return true;
  };

  for (let a = BOLDEST; !improves([a, 0]); a--) {
    if (a === 0) throw new Error(`Not even the safe steps reach the goal in ${MOST_ROUNDS} rounds.`);
  }
  const moves = (hasAlpha ? [0, -1, 1] : [0]).flatMap((b) => [1, 0, -1].map((a) => [a, b]));
  for (const stride of STRIDES) {
    while (moves.some(([a, b]) => improves([best.at[0] + a * stride, best.at[1] + b * stride])));
  }
  return { steps: stepsAt(best.at), rounds: best.rounds, trials: tried.size };
}
