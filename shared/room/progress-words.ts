import { HANDOVER_CAUSES } from '#shared/analyses/regression/wording/handover.ts';
import type { Study } from '#shared/study/study.ts';
import { counted } from '#shared/wording.ts';
import type { Progress } from './runner.ts';

/** Whether rounds are what the study works by, and not Newton steps. */
export const runsRounds = (study: Study | null): boolean =>
  study?.method !== 'newton' && !study?.crossValidation && !study?.privacy;

/** Whether the study's rounds can hand over to Newton steps. */
export const canHandOver = (study: Study | null): boolean => study?.method === 'p2d2' && runsRounds(study);

/** Coarse enough not to flicker. */
export function timeInWords(seconds: number): string {
  if (seconds <= 10) return `${Math.max(1, Math.ceil(seconds))} s`;
  if (seconds <= 90) return `${5 * Math.round(seconds / 5)} s`;
  return seconds <= 5_400 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3_600)} h`;
}

export function phaseWords(study: Study | null, progress?: Progress): string {
  switch (progress?.phase ?? 'agreeing') {
    case 'agreeing':
      return 'Agreeing on columns and levels…';
    case 'scaling':
      return 'Agreeing on the pooled scaling…';
    case 'cross-validating':
      return 'Choosing l1 by cross-validation…';
    case 'solving':
      if (progress?.handover) return `Finishing with Newton steps: ${HANDOVER_CAUSES[progress.handover]}…`;
      if (study?.privacy) return 'Taking noisy steps…';
      return runsRounds(study) || progress?.round ? 'Running rounds…' : 'Taking Newton steps…';
    case 'reporting':
      return 'Summing up the fit…';
  }
}

/** Where a run stands, in one line for a terminal. */
export function progressLine(progress: Progress): string {
  const { phase, round, newtonSteps, path, residuals, secondsLeft } = progress;
  const residual = residuals.values.at(-1);
  const parts = [
    phase[0].toUpperCase() + phase.slice(1),
    phase === 'cross-validating' && path && `fit ${path.done} of ${path.total}`,
    round > 0 && `round ${round}`,
    newtonSteps && counted(newtonSteps, progress.isNoisy ? 'noisy step' : 'Newton step'),
    phase === 'solving' && residual !== undefined && `residual ${residual.toExponential(1)}`,
    secondsLeft !== undefined && `about ${timeInWords(secondsLeft)} left`,
  ];
  return parts.filter(Boolean).join(', ');
}
