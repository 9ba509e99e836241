// Parameters beside the coefficients: a short loop around the ordinary fit, with masked sums between its passes.
import logGamma from '@stdlib/math-base-special-gammaln';
import type { Design } from '#shared/design/design.ts';
import { massOf } from '#shared/design/moments.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { shareOf } from '#shared/network/shares.ts';
import { rootOf } from '#shared/optim/root.ts';
import { clamp } from '#shared/optim/vectors.ts';
import type { Gate } from '#shared/release/gate.ts';
import { problemOf, type Problem, type Tuned } from '#shared/solvers/problem.ts';
import type { Solution } from '#shared/solvers/solver.ts';
import { THETA_SLOPE } from './releases.ts';
import { LEAST_VARIANCE, varianceSlope } from './random-intercept.ts';

const MOST_PASSES = 60;
/** In a parameter's logarithm: a change that counts as none, and the step of a numerical slope. */
const [SETTLED, STEP] = [1e-6, 2 ** -12];

interface Parameter {
  name: 'theta' | 'variance';
  bounds: [number, number];
  /** Of minus the pooled log-likelihood, in the parameter's logarithm. */
  slopeAt(gate: Gate, study: Tuned, w: Float64Array): Promise<number>;
}

const pooledProblem = (gate: Gate, study: Tuned, design: Design): Problem =>
  problemOf(study, design, { moments: design.pooled }, gate.seat.graph.size);

/** At this θ the variance exceeds Poisson's by a ten-thousandth. */
export const mostTheta = ({ pooled, rows }: Design): number =>
  Math.fround(1e4 * Math.max(1, pooled.means[rows.width]));

function parametersOf(study: Tuned, design: Design): Parameter[] {
  const theta: Parameter = {
    name: 'theta',
    bounds: [2 ** -20, mostTheta(design)],
    async slopeAt(gate, at, w) {
      const [above, below] = [STEP, -STEP].map((step) => {
        const { cost, family } = pooledProblem(gate, { ...at, theta: at.theta! * Math.exp(step) }, design);
        const losses = (cost.value(w, cost.predictors(w)) * massOf(design.pooled)) / cost.terms.agents;
        return losses + family.likelihoodConstant!(design.rows.response, design.rows.weights, logGamma);
      });
      const [[slope]] = await gate.sum(THETA_SLOPE, [shareOf(gate, [(above - below) / (2 * STEP)], WIDE)]);
      return slope;
    },
  };
  const variance: Parameter = {
    name: 'variance',
    bounds: [LEAST_VARIANCE, FAMILIES[study.loss].estimatesVariance ? 2 ** 40 : 2 ** 14],
    slopeAt: (gate, at, w) => varianceSlope(gate, pooledProblem(gate, at, design), w),
  };
  return [
    ...(FAMILIES[study.loss].estimatesTheta ? [theta] : []),
    ...(study.randomIntercept ? [variance] : []),
  ];
}

/** Engines may round these functions differently; 24 bits of them are the same on all. */
const [log, exp] = [Math.log, Math.exp].map((of) => (x: number) => Math.fround(of(x)));

/** The best value at these coefficients. It is sought as a multiple of the present one, so that 24 bits do not limit it. */
async function best(
  gate: Gate,
  study: Tuned,
  { name, bounds, slopeAt }: Parameter,
  w: Float64Array,
  reach: number,
): Promise<number> {
  const now = study[name] ?? 1;
  const [least, most] = bounds.map((bound) => log(bound / now));
  const valueAt = (move: number): number =>
    move <= least ? bounds[0] : move >= most ? bounds[1] : now * exp(move);
  const slope = (move: number): Promise<number> => slopeAt(gate, { ...study, [name]: valueAt(move) }, w);
  return valueAt(await rootOf(slope, [least, most], reach, Math.max(SETTLED / 4, reach / 1e3)));
}

/** The study with each further parameter at its best for these coefficients. */
export async function withBestParameters(
  gate: Gate,
  study: Tuned,
  design: Design,
  w: Float64Array,
): Promise<Tuned> {
  const next = { ...study };
  for (const parameter of parametersOf(study, design))
    next[parameter.name] = await best(gate, next, parameter, w, 1);
  return next;
}

export type Solve = (problem: Problem, tolerance: number, from?: Float64Array) => Promise<Solution>;

/** Solves for the coefficients, and for any further parameters in turn with them, until none moves. */
export async function solveAll(
  gate: Gate,
  start: Tuned,
  design: Design,
  solve: Solve,
  from?: Float64Array,
): Promise<{ study: Tuned; problem: Problem; solution: Solution }> {
  const [parameters, study] = [parametersOf(start, design), { ...start }];
  const earlier = new Map<Parameter, { move: number; taken: number }>();
  for (let pass = 0, change = parameters.length > 0 ? 1 : 0; ; pass++) {
    // While the parameters are far off, rough coefficients will do.
    const tolerance = change < 1e-4 ? study.tolerance : Math.max(study.tolerance, 1e-3 * Math.min(1, change));
    const problem = pooledProblem(gate, study, design);
    const solution = await solve(problem, tolerance, from);
    const solved = { study: { ...study }, problem, solution };
    if (!solution.converged) return solved;
    if (pass === MOST_PASSES) return { ...solved, solution: { ...solution, converged: false } };
    from = solution.at.w;
    const reach = clamp(change, 10 * SETTLED, 1);
    change = 0;
    for (const parameter of parameters) {
      const now = (solved.study[parameter.name] ??= 1);
      const next = await best(gate, study, parameter, from, reach);
      const [move, before] = [log(next / now), earlier.get(parameter)];
      // Aitken's rule: where each pass closes only a share of the gap, go the whole way.
      const closed = before && Math.abs(before.taken) < 1 ? (before.move - move) / before.taken : 1;
      const taken = closed > 0.02 && closed < 0.9 ? clamp(move / closed, -1, 1) : move;
      study[parameter.name] = taken === move ? next : clamp(now * exp(taken), ...parameter.bounds);
      earlier.set(parameter, { move, taken });
      change = Math.max(change, Math.abs(taken));
    }
    if (change < Math.max(SETTLED, study.tolerance) && tolerance === study.tolerance) return solved;
  }
}
