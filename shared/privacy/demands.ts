import { InputError } from '#shared/errors.ts';
import { MAX_MIN_COUNT, type Study } from '#shared/study/study.ts';

/** The minimum count of a new study in the page, and the one that a study without any is warned at. */
export const USUAL_MINIMUM = 3;

/** Some rows, but fewer than the minimum. */
export const isSmall = (count: number, minimum: number): boolean => count > 0 && count < minimum;

/** What one peer asks of an exact fit, beyond the study. */
export interface Demands {
  /** The fewest rows that a total may rest on. The largest of all peers' and the study's applies. */
  minCount?: number;
  /** What to do on finding that this site alone holds a level. By default, `ownLevelsRule` decides. */
  ownLevels?: 'stop' | 'allow';
}

export function checkedDemands({ minCount, ownLevels }: Demands): Demands {
  if (minCount !== undefined && !(Number.isInteger(minCount) && minCount >= 0 && minCount <= MAX_MIN_COUNT))
    throw new InputError(`The minimum count must be a whole number from 0 to ${MAX_MIN_COUNT}.`);
  if (ownLevels !== undefined && !['stop', 'allow'].includes(ownLevels))
    throw new InputError('The rule for levels that this site alone holds must be "stop" or "allow".');
  return { minCount, ownLevels };
}

/** The minimum count that a peer can rely on. Null is a warning only. */
export const minimumOf = ({ minCount }: Pick<Study, 'minCount'>, asked = 0): number | null =>
  asked > (minCount ?? 0) ? asked : minCount;

/** Where a minimum count is in force, a site keeps its own sums to itself too. */
export const ownLevelsRule = (study: Study, { minCount, ownLevels }: Demands = {}): 'stop' | 'allow' =>
  ownLevels ?? (minimumOf(study, minCount) ? 'stop' : 'allow');
