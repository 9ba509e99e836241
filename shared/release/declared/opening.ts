// What leaves before any sum of values: the offer, which no mask covers, and the counts.
import { declare, GUARDS, sentencesOf, type Declared, type Release } from '#shared/release/release.ts';
import { WHEN, type StudyRelease } from './conditions.ts';

const { consent, cohort, loneRows, columnCounts, budget } = GUARDS;

export const MAY_BE_ONE = 'may hold a single row, of an unnamed site';

export const MASK_KEYS: Release<unknown> = {
  id: 'mask keys',
  form: 'clear',
  guard: consent,
  holds:
    'A new public key for the masks, a random number for the draw of mask partners, the time by your clock, and any minimum count that you ask for.',
};

export const OFFER: Release<unknown> = {
  id: 'no names',
  form: 'clear',
  guard: consent,
  holds: 'Where you have no level to name: that you have none.',
};

export const LEVEL_NAMES: StudyRelease = {
  id: 'level names',
  form: 'clear',
  guard: cohort,
  when: WHEN.categories,
  holds: 'The names of the category levels in your rows, without their counts.',
};

export const CLASS_NAMES: StudyRelease = {
  id: 'class names',
  form: 'clear',
  guard: cohort,
  when: WHEN.classesNamed,
  holds: 'Which values of the target or event occur in your rows.',
};

export const HIGHEST_COLUMN: StudyRelease = {
  id: 'the highest column',
  form: 'clear',
  guard: consent,
  when: WHEN.openEnded,
  holds: 'The highest column number in your file.',
};

export const LAST_MODEL: StudyRelease = {
  id: 'the last agreed model',
  form: 'clear',
  guard: consent,
  holds: 'If a run is resumed: the last model that all its peers held.',
};

export const DECLARED_LEVELS: StudyRelease = {
  id: 'declared levels',
  form: 'clear',
  guard: consent,
  when: WHEN.declaredLevels,
  holds: 'The level names that the study declares, whatever your rows hold.',
};

export const COMMON_LEVELS: StudyRelease = {
  id: 'common level names',
  form: 'noisy',
  guard: budget,
  when: WHEN.undeclaredLevels,
  holds: 'The names of the category levels whose noisy count in your rows passes a threshold.',
};

/** The mailbox sends it, so that a failure needs no turn. */
export const FAILURE: Release<unknown> = {
  id: 'that the run failed',
  form: 'clear',
  guard: consent,
  holds:
    'If the run fails: that it did, with the reason only if it lies in the study, the links or the pooled totals.',
};

export const ROW_COUNTS: StudyRelease = {
  id: 'counts of rows',
  form: 'masked',
  guard: loneRows,
  holds: [
    'Counts, before any sum of values: your rows, and for each term the cells present and the rows off its usual value. Where a term is nearly constant, votes on that value.',
    [
      WHEN.formula,
      'The same for each computed part of a term, and for the rows between thresholds or knots.',
    ],
    [WHEN.robust, 'The same by outcome.'],
    [WHEN.imputation, 'The same among the rows that have each column.'],
    [WHEN.publicRows, 'They are sent only if some peer asks for a minimum count.'],
  ],
  shows: [
    [
      WHEN.formula,
      'A formula can be written to ask about one row, and even a refusal answers it: read the terms.',
    ],
  ],
};

export const LEVEL_HOLDERS: StudyRelease = {
  id: 'the sites that hold each level',
  form: 'masked',
  guard: loneRows,
  holds: 'With those counts: which levels and classes you hold, if there are any.',
};

export const WEIGHT_BINS: StudyRelease = {
  id: 'counts of rows by the size of their weight',
  form: 'masked',
  guard: columnCounts,
  when: WHEN.weights,
  holds: 'Counts of your rows by the size of their weight, to within a factor of 2.',
  shows: `A bin of weights ${MAY_BE_ONE}.`,
};

export const KNOT_BINS: StudyRelease = {
  id: 'counts in bins, for knots',
  form: 'masked',
  guard: columnCounts,
  when: WHEN.openKnots,
  holds: 'Counts of your rows in bins, to place the knots of a spline.',
  shows: `A bin for knots ${MAY_BE_ONE}.`,
};

export const POWER_SUMS: StudyRelease = {
  id: 'sums of powers',
  form: 'masked',
  guard: columnCounts,
  when: WHEN.polynomials,
  holds: 'For poly and scale: the sums of a column’s powers, up to twice the degree.',
  shows: 'High powers of a column come near its largest value.',
};

/** What an analysis of plain columns sends before its own sums. */
export function openingReleases(namesLevels: boolean): Declared[] {
  const always = ({ id, form, guard, holds }: StudyRelease): Release<unknown> => ({
    id,
    form,
    guard,
    holds: sentencesOf(holds, () => undefined),
  });
  return declare([OFFER, ...(namesLevels ? [LEVEL_NAMES] : []), ROW_COUNTS, FAILURE].map(always), null);
}
