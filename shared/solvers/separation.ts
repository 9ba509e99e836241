import { RunError, type Remedy } from '#shared/errors.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { addScaled, difference, pick, place } from '#shared/optim/vectors.ts';
import { listed } from '#shared/wording.ts';
import type { Curvature } from './curvature.ts';
import { inModel, namesOf, outermost, strideOf, withoutIntercepts, type Problem } from './problem.ts';
import { objectiveAt, type Survey } from './survey.ts';
import { SEPARATION } from '#shared/release/declared/fit.ts';

const TRIES = 3;

/** Predictors that keep moving while the objective no longer falls may be on their way to infinity. */
export function looksSeparable(problem: Problem, before: Survey, after: Survey): boolean {
  const negligible = problem.residualUnit * Math.max(1e-4 / problem.cost.terms.pooledRows, 1e-9);
  return after.moving > 0.1 && objectiveAt(problem, before) - objectiveAt(problem, after) < negligible;
}

/**
 * Throws if a Newton step leads to proof of separation: a direction along which no row's loss ever rises, and some
 * row's falls for ever. The step also moves the other rows a little, and that part is taken out of it.
 */
export async function refuseIfSeparable(
  gate: Gate,
  problem: Problem,
  from: Survey,
  { columns, metric }: Curvature,
  target: Float64Array,
): Promise<void> {
  const { cost, penalty, units, residualUnit } = problem;
  const isOpen = (j: number, by: number): boolean => {
    const side = by < 0 ? -1 : 1;
    const isCharged = cost.terms.ridge[j] > 0 || penalty.slope(j, from.w[j], side) !== 0;
    return !isCharged && !Number.isFinite(penalty.kink(j, from.w[j], side));
  };
  let direction = difference(target, from.w);
  for (let tries = 0; tries < TRIES; tries++) {
    direction = direction.map((by, j) => (isOpen(j, by) ? by : 0));
    const still = 1e-10 + 1e-13 * strideOf(problem, direction);
    const { rising, falling, drag } = cost.recession(from.predictors, direction, still);
    const [[rises, falls], drags] = await gate.sum(SEPARATION, [
      shareOf(gate, [Number(rising), Number(falling)]),
      shareOf(
        gate,
        drag.map((value, j) => value / (units[j] * residualUnit) || 0),
        WIDE,
      ),
    ]);
    if (falls === 0) return;
    if (rises === 0) throw separable(problem, direction);
    const free = [...columns.keys()].filter((i) => direction[columns[i]] !== 0);
    const pooled = drags.map((value, j) => value * units[j] * residualUnit);
    const excess = metric.solveOn(free, pick(pooled, columns));
    addScaled(direction, -1, place(excess, columns, new Float64Array(direction.length)));
  }
}

function separable(inner: Problem, direction: Float64Array): RunError {
  const [{ problem }, step] = [outermost(inner), inModel(inner, direction)];
  const sizes = withoutIntercepts(problem, step).map((value, j) => Math.abs(value) * problem.units[j]);
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  const names = namesOf(
    problem,
    [...sizes.keys()].filter((j) => sizes[j] > largest / 20).sort((a, b) => sizes[b] - sizes[a]),
  );
  const [advice, remedy]: [string, Remedy] = problem.hasUnpenalisedTerms
    ? ['Let the penalty act on them', { setting: 'unpenalised' }]
    : ['Add a penalty', { setting: 'l2', value: 0.001 }];
  const cause =
    problem.family.runaway?.(listed(names)) ??
    `The data are separable: ${listed(names)} can predict the target of some rows perfectly`;
  return new RunError(
    `${cause}, so the coefficients grow without end. ${advice}, or leave out or merge those columns or levels.`,
    [remedy],
  );
}
