import type { Demands } from '#shared/privacy/demands.ts';
import { uncountedWarning } from '#shared/privacy/disclosure.ts';
import type { Vetting } from './vetting.svelte.ts';

/** What a press of Ready or Start confirms. */
export function risksOf(answer: Vetting['answer'], demands: Demands): string[] {
  if (!answer || answer.fault || answer.invalidity) return [];
  const miscoded = answer.departures
    .filter(({ miscodesTarget }) => miscodesTarget)
    .map(({ message }) => `${message} If that is another coding, everyone’s model will be wrong.`);
  // A minimum count cannot guard rows that are added to an example, since its public rows would fill it.
  const uncounted = answer.loaded.source.example ? [] : uncountedWarning(answer.plan, demands);
  return [...miscoded, ...uncounted, ...answer.warnings];
}
