import { InputError } from '#shared/errors.ts';
import { MAX_MIN_COUNT, type Study } from '#shared/study/study.ts';

/** The minimum count of a new study in the page, and the one that a study without any is warned at. */
export const USUAL_MINIMUM = 3;

/** Some rows, but fewer than the minimum. */
export const isSmall = (count: number, minimum: number): boolean => count > 0 && count < minimum;

/** To allow is to rely on the other sites as cover. */
export type Rule = 'stop' | 'allow';
export const RULES: readonly Rule[] = ['stop', 'allow'];

/** What one peer asks of an exact fit, beyond the study. */
export interface Demands {
  /** The fewest rows that a total may rest on. The largest of all peers' and the study's applies. */
  minCount?: number;
  /** What to do on finding a row that this site's sums would single out. By default, `loneRowsRule` decides. */
  loneRows?: Rule;
  /** Likewise on finding that this site alone holds a level. By default as for lone rows. */
  ownLevels?: Rule;
  /** Whether its own results may stand under its name, where a plan asks for results by site. By default not. */
  siteResults?: (typeof SITE_RESULTS)[number];
}

export const SITE_RESULTS = ['show', 'withhold'] as const;

export function checkedDemands({ minCount, loneRows, ownLevels, siteResults }: Demands): Demands {
  if (minCount !== undefined && !(Number.isInteger(minCount) && minCount >= 0 && minCount <= MAX_MIN_COUNT))
    throw new InputError(`The minimum count must be a whole number from 0 to ${MAX_MIN_COUNT}.`);
  if (ownLevels !== undefined && !RULES.includes(ownLevels))
    throw new InputError('The rule for levels that this site alone holds must be "stop" or "allow".');
  if (loneRows !== undefined && !RULES.includes(loneRows))
    throw new InputError('The rule for lone rows must be "stop" or "allow".');
  if (siteResults !== undefined && !SITE_RESULTS.includes(siteResults))
    throw new InputError('The choice for results by site must be "show" or "withhold".');
  return { minCount, loneRows, ownLevels, siteResults };
}

/** The minimum count that a peer can rely on. Null is a warning only. */
export const minimumOf = ({ minCount }: Pick<Study, 'minCount'>, asked = 0): number | null =>
  asked > (minCount ?? 0) ? asked : minCount;

type Guarded = Pick<Study, 'minCount' | 'privacy'>;

/** Where a minimum count is in force, a site keeps its own sums to itself too. Noise and public rows need no check. */
export function loneRowsRule(study: Guarded, { minCount, loneRows }: Demands = {}): Rule | undefined {
  const minimum = minimumOf(study, minCount);
  if (study.privacy || (minimum === 0 && loneRows !== 'stop')) return undefined;
  return loneRows ?? (minimum ? 'stop' : 'allow');
}

export const ownLevelsRule = (study: Guarded, demands: Demands = {}): Rule =>
  demands.ownLevels ?? loneRowsRule(study, demands) ?? 'allow';
