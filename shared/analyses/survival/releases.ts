import { MAY_BE_ONE } from '#shared/release/declared/opening.ts';
import { GUARDS, type Release } from '#shared/release/release.ts';

export const TIME_GRID: Release<unknown> = {
  id: 'counts of times, for a grid',
  form: 'masked',
  guard: GUARDS.termCounts,
  holds:
    'Your events and censored rows between round times, in up to 100 intervals and without their groups. No time is sent.',
  shows: `An interval ${MAY_BE_ONE}. Where times are small whole numbers, it is that row’s time.`,
};

export const LIFE_TABLE: Release<unknown> = {
  id: 'counts by group and interval',
  form: 'masked',
  guard: { after: 'the intervals are joined up to the minimum count' },
  holds: 'Your events and censored rows of each group, in the joined intervals.',
  shows: `The peers see these counts, of which one ${MAY_BE_ONE}. The record joins them further.`,
};

export const LOG_RANK: Release<unknown> = {
  id: 'person-time, and log-rank terms',
  form: 'masked',
  guard: LIFE_TABLE.guard,
  holds: 'For each group: the sum of your times, and your events less those expected, with their variance.',
};

export const CURVE_SUMS = [TIME_GRID, LIFE_TABLE, LOG_RANK];
