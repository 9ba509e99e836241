// The fits of cross-validation. The fit to all rows goes one strength ahead, and lends the folds its model and Hessian.
import { RunError } from '#shared/errors.ts';
import { DenseMetric } from '#shared/optim/metric/dense.ts';
import { isFree } from '#shared/optim/penalties/penalty.ts';
import { Scaled } from '#shared/optim/penalties/scaled.ts';
import { FOLD_STEPS } from '#shared/release/declared/fit.ts';
import type { Gate } from '#shared/release/gate.ts';
import { together } from '#shared/release/together.ts';
import { takeLentSteps, type Attempt } from '#shared/solvers/lent-steps.ts';
import { solveByNewton } from '#shared/solvers/newton.ts';
import type { Problem } from '#shared/solvers/problem.ts';
import { settled } from '#shared/solvers/shifts.ts';
import type { Controls } from '#shared/solvers/solver.ts';
import type { LentCurvature } from '#shared/solvers/stepper.ts';
import { survey, violations, type Survey } from '#shared/solvers/survey.ts';
import { SMALL, workingSet } from '#shared/solvers/working-set.ts';

/** A path is walked in stretches at once, which divides its exchanges. Each starts cold, so dear fits have fewer. */
const STRETCHES = { alone: 3, large: 5, small: 10 };
/** A fold's Hessian is off that of all rows by about √(coefficients / (rows × folds)). Below this ratio, too far. */
const ROWS_TO_LEND = 20;

type Walk = (lane: Gate, from: number, to: number) => Promise<void>;

/** The fit to all rows at one strength, and its model at the strength before if that is in the same stretch. */
interface Guide {
  at: Survey;
  before?: Float64Array;
}

/**
 * For each problem, its model at each strength.
 * @param problems at an l1 of 1: that of all rows, and then those of the folds
 */
export async function solvePaths(
  gate: Gate,
  problems: readonly Problem[],
  strengths: readonly number[],
  controls: Controls,
  onSolved: () => void,
): Promise<Float64Array[][]> {
  const [whole] = problems;
  const paths = problems.map((): Float64Array[] => []);
  const isLarge = whole.live.length > SMALL;
  const fits = [...problems.keys()];
  const lends = whole.cost.terms.pooledRows * (fits.length - 2) >= ROWS_TO_LEND * whole.live.length;
  // A column may be constant in a fold.
  const followers = fits.filter((fit) => lends && fit > 0 && problems[fit].live.join() === whole.live.join());
  const loners = fits.filter((fit) => (fit === 0 ? followers.length === 0 : !followers.includes(fit)));
  const keep = (fit: number, i: number, w: Float64Array): void => {
    paths[fit][i] = w;
    onSolved();
  };

  async function solve(
    lane: Gate,
    problem: Problem,
    i: number,
    start: Float64Array | Survey,
  ): Promise<Survey> {
    const { at, converged } = await solveByNewton(lane, problem, start, controls);
    if (converged) return at;
    throw new RunError(
      `Cross-validation did not converge at l1 = ${strengths[i].toPrecision(3)}. Allow more rounds, or add a small l2.`,
    );
  }

  async function lead(lane: Gate, i: number, last?: Survey): Promise<Guide> {
    const problem = atStrength(whole, strengths[i]);
    const lent = last && lentBy(last);
    let start = last ?? problem.origin;
    if (isLarge && lent) {
      const attempt: Attempt = { problem, w: last.w };
      await takeLentSteps(lane, [attempt], lent, controls.tolerance);
      start = await widened(lane, problem, await survey(lane, problem, attempt.w));
    }
    let at = await solve(lane, problem, i, start);
    if (isLarge && lentBy(at) && !('w' in start && start.curvature === at.curvature))
      at = await widened(lane, problem, at);
    keep(0, i, at.w);
    return { at, before: last?.w };
  }

  async function follow(lanes: Gate, i: number, guide: Guide): Promise<void> {
    const lent = lentBy(guide.at);
    const attempts = followers.map((fit): Attempt => {
      const problem = atStrength(problems[fit], strengths[i]);
      return {
        problem,
        w: guide.before ? guess(problem, guide.at.w, guide.before, paths[fit][i - 1]) : guide.at.w,
      };
    });
    if (lent) await takeLentSteps(lanes, attempts, lent, controls.tolerance);
    const tasks = attempts.flatMap(({ problem, w, isSolved }, at) => {
      if (!isSolved)
        return async (lane: Gate) => keep(followers[at], i, (await solve(lane, problem, i, w)).w);
      keep(followers[at], i, w);
      return [];
    });
    await together(lanes, FOLD_STEPS, tasks);
  }

  const walkTogether: Walk = async (stretch, from, to) => {
    let next = await lead(stretch, from);
    for (let i = from; i < to; i++) {
      const guide = next;
      await together(stretch, FOLD_STEPS, [
        (lane) => follow(lane, i, guide),
        async (lane) => {
          if (i + 1 < to) next = await lead(lane, i + 1, guide.at);
        },
      ]);
    }
  };

  const walkAlone =
    (fit: number): Walk =>
    async (lane, from, to) => {
      let at: Survey | undefined;
      for (let i = from; i < to; i++) {
        at = await solve(lane, atStrength(problems[fit], strengths[i]), i, at ?? problems[fit].origin);
        keep(fit, i, at.w);
      }
    };

  const inStretches = (walk: Walk, count: number): ((lane: Gate) => Promise<void>)[] => {
    const startOf = (stretch: number): number => Math.floor((stretch * strengths.length) / count);
    return Array.from({ length: count }, (_, at) => (lane) => walk(lane, startOf(at), startOf(at + 1)));
  };
  await together(gate, FOLD_STEPS, [
    ...(followers.length > 0 ? inStretches(walkTogether, STRETCHES[isLarge ? 'large' : 'small']) : []),
    ...loners.flatMap((fit) => inStretches(walkAlone(fit), STRETCHES.alone)),
  ]);
  return paths.map((path, fit) => path.map((w) => settled(problems[fit], w)));
}

/** Of a problem, only the penalty depends on the size of an l1 above 0. */
const atStrength = (problem: Problem, l1: number): Problem => ({
  ...problem,
  penalty: new Scaled(problem.penalty, l1),
});

/** A metric of low rank is no use to another problem, as it learns from its own steps. */
const lentBy = ({ curvature }: Survey): LentCurvature | undefined =>
  curvature?.metric instanceof DenseMetric ? { ...curvature, metric: curvature.metric } : undefined;

/** With a Hessian on enough coordinates for the folds, and for the next strength. */
const widened = (gate: Gate, problem: Problem, at: Survey): Promise<Survey> =>
  survey(gate, problem, at.w, { columns: workingSet(problem, at.w, violations(problem, at), true) });

/** A fold moves from one strength to the next much as all rows do, but for the terms that it alone leaves out. */
function guess({ penalty }: Problem, w: Float64Array, before: Float64Array, own: Float64Array): Float64Array {
  const start = own.slice();
  for (let j = 0; j < w.length; j++) {
    if (isFree(penalty, j, own[j]) || !isFree(penalty, j, before[j]))
      start[j] = penalty.prox(j, own[j] - before[j] + w[j], 0);
  }
  return start;
}
