// The sums of a private fit. The gate adds their noise.
import { GUARDS } from '#shared/release/release.ts';
import type { StudyRelease } from './conditions.ts';

const noisy = (id: string, holds: string): StudyRelease => ({
  id,
  form: 'noisy',
  guard: GUARDS.budget,
  holds,
});

export const NOISY_HISTOGRAMS = noisy(
  'noisy histograms of the columns',
  'For each numeric column with no declared range, your rows in bins a factor of 2 wide.',
);
export const NOISY_MOMENTS = noisy(
  'noisy counts, means and spreads',
  'Your rows, and the mean and spread of each column, cut to its range.',
);
export const NOISY_SIZE = noisy(
  'the noisy size of a row',
  'The mean size of your rows, to set the clipping by.',
);
export const NOISY_GRADIENTS = noisy(
  'noisy gradients',
  'At each step, the sum of your rows’ clipped gradients.',
);
export const NOISY_CURVATURE = noisy(
  'noisy curvature',
  'At some steps, the sum of your rows’ clipped curvature.',
);
export const NOISY_CLIPPING = noisy('the noisy size of what was clipped', 'How much the clipping took off.');
