import type { PlanRecord } from '#shared/plan/record.ts';
import { counted } from '#shared/wording.ts';

export const whenWords = (date: string | number): string =>
  new Date(date).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

/** Enough to tell a run from the others. A result from before records were dated has no date. */
export function runWords({ title, plan, sites, date }: PlanRecord): string {
  const what =
    title ||
    plan.analyses
      .map(({ spec, name }) =>
        plan.analyses.length > 1 ? name : `a model of ${Object(spec).target ?? name}`,
      )
      .slice(0, 3)
      .join(', ');
  return [what, counted(sites.length, 'site'), Date.parse(date) > 0 && whenWords(date)]
    .filter(Boolean)
    .join(' · ');
}
