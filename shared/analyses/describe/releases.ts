import { MAY_BE_ONE } from '#shared/release/declared/opening.ts';
import { GUARDS, type Condition, type Release } from '#shared/release/release.ts';

export interface Tabling {
  study: { minCount: number | null };
  isWeighted?: boolean;
}

const hidesSmall: Condition<Tabling> = {
  words: 'unless the minimum count is 0',
  holds: ({ study }) => study.minCount !== 0,
};
const printsAll: Condition<Tabling> = { words: 'otherwise', holds: ({ study }) => study.minCount === 0 };
const weighted: Condition<Tabling> = {
  words: 'if it is weighted',
  holds: ({ isWeighted }) => Boolean(isWeighted),
};

export const TABLE_ONE_COUNTS: Release<Tabling> = {
  id: 'counts of rows, for Table 1',
  form: 'masked',
  guard: GUARDS.termCounts,
  holds: 'For Table 1: your rows read, each column’s missing cells, and your rows of each group and level.',
  shows: [
    [
      hidesSmall,
      `Table 1 hides small counts from its readers, but not from the peers: a level ${MAY_BE_ONE}.`,
    ],
    [printsAll, 'Table 1 prints every count, however small.'],
  ],
};

export const TABLE_ONE_MOMENTS: Release<Tabling> = {
  id: 'means and spreads, for Table 1',
  form: 'masked',
  guard: { after: 'the counts for Table 1' },
  holds: [
    'The means and spreads that Table 1 prints.',
    [weighted, 'They are weighted, and the weight of each level that it prints is among them.'],
  ],
};

export const QUARTILE_BINS: Release<Tabling> = {
  id: 'counts in bins, for quartiles',
  form: 'masked',
  guard: TABLE_ONE_MOMENTS.guard,
  when: { words: 'unless it is weighted', holds: ({ isWeighted }) => !isWeighted },
  holds: 'Counts of your rows in bins, for its quartiles.',
  shows: `A bin for quartiles ${MAY_BE_ONE}.`,
};

export const TABLE_ONE_SUMS = [TABLE_ONE_COUNTS, TABLE_ONE_MOMENTS, QUARTILE_BINS];
