// What a plan sends beside its analyses.
import { hasSteps, type Plan } from '#shared/plan/plan.ts';
import { GUARDS, type Condition, type Release } from '#shared/release/release.ts';
import { FAILURE, MASK_KEYS } from './opening.ts';

/** `keepsFlow`: whether the record is wanted, and not only a model. */
export interface Planning {
  plan: Plan;
  keepsFlow: boolean;
}

const when = (words: string, holds: (plan: Plan) => boolean): Condition<Planning> => ({
  words,
  holds: ({ plan }) => holds(plan),
});

export const COHORT_COUNTS: Release<Planning> = {
  id: 'counts of the cohort',
  form: 'masked',
  guard: GUARDS.loneRows,
  when: {
    words: 'with more than one study, unless it is private',
    holds: ({ plan, keepsFlow }) => keepsFlow && !plan.privacy,
  },
  holds: [
    'Counts of your rows: those read, those left after each step, and those of each analysis.',
    [
      when('with several analyses', ({ analyses }) => analyses.length > 1),
      'For any two analyses, the rows by which they or their thresholds differ, up to the minimum count.',
    ],
  ],
  shows: [
    [
      when('with steps', hasSteps),
      'The record withholds small counts of rows that a step removes, but the peers see them: a step can be written to ask about one row, so read the steps.',
    ],
  ],
};

/** Declared by each analysis that gives results by site. */
export const SITE_CHOICE: Release<unknown> = {
  id: 'the choice to show results by site',
  form: 'masked',
  guard: GUARDS.cohort,
  holds: 'Whether your own results may stand under your name.',
  shows:
    'Everyone sees who declines. If only one or two sites do, their results can be worked out, or nearly, from the totals and those of the others.',
  gist: 'Your site’s own results are shown under its name only if you agree to that too.',
};

export const PLAN_RELEASES: readonly Release<Planning>[] = [MASK_KEYS, COHORT_COUNTS, FAILURE];
