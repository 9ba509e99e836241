import { HANDOVER_CAUSES } from '#shared/analyses/regression/wording/handover.ts';
import { REGRESSION, type Plan } from '#shared/plan/plan.ts';
import { counted } from '#shared/wording.ts';
import type { AnalysisState, Progress } from './runner.ts';

/** Whether rounds are what the plan's analysis at this place works by, and not Newton steps or sums alone. */
export function runsRounds(plan: Plan | null, at = 0): boolean {
  const { kind = REGRESSION, spec } = plan?.analyses[at] ?? {};
  const { method, crossValidation } = Object(spec);
  return kind === REGRESSION && method !== 'newton' && !crossValidation && !plan?.privacy;
}

/** Whether any of the plan's rounds can hand over to Newton steps. */
export const canHandOver = (plan: Plan | null): boolean =>
  plan?.analyses.some(({ spec }, at) => Object(spec).method === 'p2d2' && runsRounds(plan, at)) ?? false;

const endedWords = (states: readonly AnalysisState[]): string =>
  `${states.filter((state) => state === 'done' || state === 'failed').length} of ${states.length} done`;

/** Coarse enough not to flicker. */
export function timeInWords(seconds: number): string {
  if (seconds <= 10) return `${Math.max(1, Math.ceil(seconds))} s`;
  if (seconds <= 90) return `${5 * Math.round(seconds / 5)} s`;
  return seconds <= 5_400 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3_600)} h`;
}

export function phaseWords(plan: Plan | null, progress?: Progress): string {
  if (progress?.states && progress.states.length > 1)
    return `Running the analyses: ${endedWords(progress.states)}…`;
  switch (progress?.phase ?? 'agreeing') {
    case 'agreeing':
      return 'Agreeing on columns and levels…';
    case 'scaling':
      return 'Agreeing on the pooled scaling…';
    case 'cross-validating':
      return 'Choosing l1 by cross-validation…';
    case 'imputing':
      return 'Imputing missing cells…';
    case 'solving':
      if (progress?.handover) return `Finishing with Newton steps: ${HANDOVER_CAUSES[progress.handover]}…`;
      if (plan?.privacy) return 'Taking noisy steps…';
      return runsRounds(plan) || progress?.round ? 'Running rounds…' : 'Taking Newton steps…';
    case 'reporting':
      return 'Summing up the fit…';
  }
}

/** Where a run stands, in one line for a terminal. */
export function progressLine(progress: Progress): string {
  const { phase, round, newtonSteps, path, residuals, secondsLeft, states = [] } = progress;
  const residual = residuals.values.at(-1);
  const parts = [
    states.length > 1 && endedWords(states),
    phase[0].toUpperCase() + phase.slice(1),
    phase === 'cross-validating' && path && `fit ${path.done} of ${path.total}`,
    round > 0 && `round ${round}`,
    newtonSteps && counted(newtonSteps, progress.isNoisy ? 'noisy step' : 'Newton step'),
    phase === 'solving' && residual !== undefined && `residual ${residual.toExponential(1)}`,
    secondsLeft !== undefined && `about ${timeInWords(secondsLeft)} left`,
  ];
  return parts.filter(Boolean).join(', ');
}
