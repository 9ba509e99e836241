import { dgd } from '#shared/optim/methods/dgd.ts';
import {
  isPublished,
  METHOD_NAMES,
  methodTitle,
  PUBLISHED_METHODS,
  type MethodName,
} from '#shared/optim/methods/index.ts';
import type { Method, StepSizes } from '#shared/optim/methods/method.ts';

/** `theorem` is P2D2 as published, with steps that its theorem covers. */
export type Entrant = MethodName | 'dgd' | 'theorem';
export const ENTRANTS: Entrant[] = [...METHOD_NAMES, 'dgd', 'theorem'];

/** The visitor's steps. One that is left out, or 0, is automatic. */
export type ChosenSteps = Partial<Record<Entrant, Partial<StepSizes>>>;

export function titleOf(entrant: Entrant): string {
  if (entrant === 'theorem') return 'P2D2 with the theorem’s steps';
  return entrant === 'dgd' ? dgd.title : methodTitle(entrant);
}

/** The method of an entrant whose steps can be chosen. */
export function adjustable(entrant: Entrant): Method | undefined {
  if (entrant === 'dgd') return dgd;
  return isPublished(entrant) ? PUBLISHED_METHODS[entrant] : undefined;
}
