import { FAMILIES, type FamilyName } from '#shared/families/index.ts';

/** The column that the response is read from, and that sites compare. With an event, the target's times stay apart. */
export const outcomeOf = ({ target, event }: { target: string; event?: string | null }): string =>
  event ?? target;

/** Whether the family leaves each site a baseline that is never estimated, and so has no intercept. */
export const isStratified = ({ loss }: { loss?: FamilyName }): boolean =>
  loss !== undefined && FAMILIES[loss].strata !== undefined;

/** Whether a shift of all predictors is taken up, so that columns can be centred and a first level needs no term. */
export const hasBaseline = (study: { intercept: boolean; loss?: FamilyName }): boolean =>
  study.intercept || isStratified(study);

/** Whether only differences within a site count. */
export const isWithinSites = (study: { siteIntercepts: boolean; loss: FamilyName }): boolean =>
  study.siteIntercepts || isStratified(study);

/** Whether a site's rows are set against each other, wholly or in part. */
export const hasSiteEffects = (
  study: Parameters<typeof isWithinSites>[0] & { randomIntercept?: boolean },
): boolean => isWithinSites(study) || Boolean(study.randomIntercept);

/** What tells, beside its values, which of them is the event. */
export function cuesOf(study: { target: string; event?: string | null; inline?: readonly string[] }): {
  name: string;
  isTimed: boolean;
} {
  const name = outcomeOf(study);
  return { name: study.inline?.includes(name) ? '' : name, isTimed: Boolean(study.event) };
}

/** That column, as a message names it. */
export const outcomeWords = (study: { target: string; event?: string | null }): string =>
  `${study.event ? 'event' : 'target'} "${outcomeOf(study)}"`;
