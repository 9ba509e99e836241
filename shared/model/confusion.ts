import type { Confusion } from '#shared/families/family.ts';
import type { Grid } from './grid.ts';

export const confusionGrid = (counts: Confusion, whose: string): Grid => ({
  title: 'Confusion matrix',
  rows: [
    [whose, 'Predicted 1', 'Predicted 0'],
    ['Truly 1', `${counts.truePositive}`, `${counts.falseNegative}`],
    ['Truly 0', `${counts.falsePositive}`, `${counts.trueNegative}`],
  ],
});
