import { LIFE_TABLE, TIME_GRID } from '#shared/analyses/survival/releases.ts';
import { MAY_BE_ONE } from '#shared/release/declared/opening.ts';
import { SITE_CHOICE } from '#shared/release/declared/plan.ts';
import { GUARDS, type Condition, type Release } from '#shared/release/release.ts';

export interface Validating {
  isTimed: boolean;
  leavesOut: boolean;
}

const timed: Condition<Validating> = { words: 'for a Cox model', holds: ({ isTimed }) => isTimed };
const untimed: Condition<Validating> = { words: 'otherwise', holds: ({ isTimed }) => !isTimed };
const bySite: Condition<Validating> = { words: 'if sites are left out', holds: ({ leavesOut }) => leavesOut };

export const PREDICTOR_SUMS: Release<Validating> = {
  id: 'sums of predictions and outcomes',
  form: 'masked',
  guard: GUARDS.termCounts,
  holds: [
    'Your rows, any that the model cannot score, and the sums of their outcomes, linear predictors and squared errors.',
    [timed, 'How many pairs of your rows it ranks rightly, wrongly or alike.'],
    [untimed, 'For two classes, the gradient and curvature of two small fits on the linear predictor.'],
  ],
  shows: [
    [
      bySite,
      'If you agree, your site is scored alone and the model is fitted without it, so no mask hides your own sums of either kind. The record then has your results under your name.',
    ],
  ],
  gist: [[bySite, 'Every peer can then work out your site’s own sums.']],
};

export const RISK_BINS: Release<Validating> = {
  id: 'rows by rough prediction',
  form: 'masked',
  guard: GUARDS.termCounts,
  holds: 'Your rows in bins of prediction, without their outcomes.',
  shows: `A bin of predictions ${MAY_BE_ONE}.`,
};

export const BINNED_OUTCOMES: Release<Validating> = {
  id: 'outcomes by prediction',
  form: 'masked',
  guard: { after: 'the bins are joined up to the minimum count' },
  holds: 'The sums of your outcomes and predictions in each joined bin.',
  shows: 'If all the rows of a bin have one outcome, the sum shows it.',
};

export const VALIDATION_SUMS: Release<Validating>[] = [
  { ...SITE_CHOICE, when: bySite },
  PREDICTOR_SUMS,
  RISK_BINS,
  BINNED_OUTCOMES,
  ...[TIME_GRID, LIFE_TABLE].map((release) => ({ ...release, when: timed })),
];
