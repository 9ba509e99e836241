import type { Spectrum } from '#shared/graph/spectrum.ts';
import type { StepSizes } from '#shared/optim/methods/method.ts';
import {
  boundAtStart,
  contraction,
  costConstants,
  muBound,
  theoremSteps,
  type Constants,
  type Theorem,
} from '#shared/optim/theory.ts';
import { dot } from '#shared/optim/vectors.ts';
import { isSmooth, type Study } from '#shared/study/study.ts';
import type { Track } from './fixed-run.ts';
import { rowCostsOf } from './pooled.ts';

/** What the paper's theorem promises for a problem on a graph. */
export interface Guarantee {
  theorem: Theorem;
  constants: Constants;
  muBound: number;
  /** With these steps, the error after i rounds is at most start × (1 − rate)ⁱ. Absent unless ν > 0. */
  bound?: { steps: StepSizes; start: number; rate: number };
}

export function guaranteeOf(study: Study, { sides, solution }: Track, spectrum: Spectrum): Guarantee {
  const costs = rowCostsOf(sides);
  const constants = { ...costConstants(costs, sides[0].live), ...spectrum };
  const theorem = isSmooth(study) ? 2 : 1;
  const steps = theoremSteps(theorem, constants);
  const rate = steps && contraction(theorem, constants, steps);
  const facts = { theorem, constants, muBound: muBound(constants) } as const;
  if (!steps || !rate) return facts;
  const start = boundAtStart(theorem, constants, steps, costs, solution) / (dot(solution, solution) || 1);
  return { ...facts, bound: { steps, start, rate } };
}

export const boundAfter = ({ start, rate }: NonNullable<Guarantee['bound']>, rounds: number): number =>
  start * Math.exp(rounds * Math.log1p(-rate));
