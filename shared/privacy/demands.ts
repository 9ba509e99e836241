import type { Study } from '#shared/study/study.ts';

/** The minimum count of a new study in the page, and the one that a study without any is warned at. */
export const USUAL_MINIMUM = 3;

/** What one peer asks of an exact fit, beyond the study. */
export interface Demands {
  /** The fewest rows that a total may rest on. The largest of all peers' and the study's applies. */
  minCount?: number;
  /** What to do on finding that this site alone holds a level. By default, `ownLevelsRule` decides. */
  ownLevels?: 'stop' | 'allow';
}

/** The minimum count that a peer can rely on. Null is a warning only. */
export const minimumOf = ({ minCount }: Pick<Study, 'minCount'>, asked = 0): number | null =>
  asked > (minCount ?? 0) ? asked : minCount;

/** Where a minimum count is in force, a site keeps its own sums to itself too. */
export const ownLevelsRule = (study: Study, { minCount, ownLevels }: Demands = {}): 'stop' | 'allow' =>
  ownLevels ?? (minimumOf(study, minCount) ? 'stop' : 'allow');
