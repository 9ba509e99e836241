// How a fit came to its end, in the same words for the page, the terminal and the report.
import { isPublished } from '#shared/optim/methods/index.ts';
import { counted } from '#shared/wording.ts';
import type { Model } from '#shared/model/model.ts';
import { HANDOVER_CAUSES } from './handover.ts';

/** What did the work, such as "120 rounds and 3 Newton steps". */
export function workOf({ rounds, newtonSteps = 0, study }: Model): string {
  if (study.privacy && rounds === 0) return counted(newtonSteps, 'noisy step');
  const hasSteps = newtonSteps > 0 || study.method === 'newton';
  const parts = [
    (rounds > 0 || !hasSteps) && counted(rounds, 'round'),
    hasSteps && counted(newtonSteps, 'Newton step'),
  ];
  return parts.filter(Boolean).join(' and ');
}

export function endingOf(model: Model): string {
  const { privacy, converged, exchanges, handover, crossValidation, newtonSteps } = model;
  const verdict = privacy ? 'Approximate, after' : converged ? 'Converged in' : 'NOT converged after';
  const sentences = [
    `${verdict} ${workOf(model)}, with ${counted(exchanges, 'exchange')}.`,
    handover && `P2D2 handed over to Newton steps because ${HANDOVER_CAUSES[handover]}.`,
    crossValidation && newtonSteps && 'The steps are those of all of cross-validation’s fits.',
  ];
  return sentences.filter(Boolean).join(' ');
}

/** What may help a fit that did not converge. The default method is never short of rounds: it hands over. */
export function adviceFor(
  { study, rounds, newtonSteps = 0 }: Model,
  name: (setting: 'maxRounds' | 'l2' | 'tolerance') => string,
): string {
  const { method, maxRounds } = study;
  if (isPublished(method)) {
    const remedy = rounds >= maxRounds ? name('maxRounds') : name('tolerance');
    return `Raise ${remedy}, or use the default method.`;
  }
  return method === 'newton' && newtonSteps >= maxRounds
    ? `Raise ${name('maxRounds')}, which bounds the Newton steps too.`
    : `Add a small ${name('l2')}, or raise ${name('tolerance')}.`;
}
