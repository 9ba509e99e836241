import type { Confusion } from '#shared/families/family.ts';
import type { Grid } from '#shared/record/blocks.ts';
import type { Model } from '#shared/model/model.ts';

export const confusionGrid = (counts: Confusion, whose: string): Grid => ({
  title: 'Confusion matrix',
  rows: [
    [whose, 'Predicted 1', 'Predicted 0'],
    ['Truly 1', `${counts.truePositive}`, `${counts.falseNegative}`],
    ['Truly 0', `${counts.falsePositive}`, `${counts.trueNegative}`],
  ],
});

/** Of a model with many classes. */
export function classConfusionGrid({ classConfusion, classNames = [] }: Model): Grid | undefined {
  if (!classConfusion) return undefined;
  const { of, counts } = classConfusion;
  const rows = of === 'holdout' ? 'Held-out rows' : 'Fitted rows';
  const withheld = counts.some((row) => row.includes(null))
    ? ' * Withheld: it may be below the minimum count, or give away a count that is.'
    : '';
  return {
    title: 'Confusion matrix',
    rows: [
      ['Predicted', ...classNames],
      ...counts.map((row, at) => [`Truly ${classNames[at]}`, ...row.map((count) => `${count ?? '*'}`)]),
    ],
    note: `${rows} of all sites, by their true class and their likeliest.${withheld}`,
  };
}
