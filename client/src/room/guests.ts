import type { View } from '#shared/room/view.ts';
import { awaitedIds, companyOf, isActive, isReady, siteIds } from '#shared/room/situation.ts';

/** The guests who are there, by whether they have agreed to the study. */
export function guestsOf(view: View): { ready: string[]; unready: string[] } {
  const guests = siteIds(view).filter((id) => id !== view.self);
  return {
    ready: guests.filter((id) => isReady(view, id)),
    unready: guests.filter((id) => !isReady(view, id)),
  };
}

/** Whether this peer agrees by pressing Start. A host that has left the run to begin by itself presses Ready. */
export const startsRun = (view: View): boolean =>
  view.host === view.self && !isActive(view.agenda.run) && !awaitedIds(view);

/** Whether the host has anyone to run with. */
export const hasCompany = (view: View): boolean =>
  view.connected && !isActive(view.agenda.run) && guestsOf(view).ready.length > 0;

/** How many peers the host agrees to by starting: it may leave out the unready. Two need a warning of their own. */
export const startingCompany = (view: View): number =>
  Math.min(companyOf(view, view.self), Math.max(3, guestsOf(view).ready.length + 1));
