import { coordinatorOf, partnersOf } from '#shared/room/partners.ts';
import { risksOf } from '#shared/site/steward.ts';
import type { Session } from './session.svelte.ts';

/** What a press of Ready or Start confirms. */
export function risksIn({ view, vetting: { answer, limits }, hasPublicRows }: Session): string[] {
  if (!view.agenda.plan || !answer || answer.fault || answer.invalidity) return [];
  return risksOf({
    ...answer,
    company: { partners: partnersOf(view), coordinator: coordinatorOf(view) },
    known: hasPublicRows ? [] : (limits?.known ?? []),
    // A minimum count cannot guard rows that are added to an example, since its public rows would fill it.
    demands: answer.loaded.source.example ? undefined : view.demands,
  });
}
