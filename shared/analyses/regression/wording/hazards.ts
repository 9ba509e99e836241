// What the page, the terminal and the report say of the test of proportional hazards.
import type { Study } from '#shared/study/study.ts';
import { listed } from '#shared/wording.ts';
import { pFigure } from '#shared/model/format.ts';
import type { Grid } from '#shared/record/blocks.ts';
import type { ChiSquared, HazardsTest, Model } from '#shared/model/model.ts';

/** The test's cost grows with the square of the coefficients, for every row. */
export const MAX_TESTED = 100;
/** One sound model in a thousand is warned of. */
const WARNING_LEVEL = 0.001;

export function hazardsCaution({ weights }: Study, { terms, global }: HazardsTest): string[] {
  // With weights the test has its level only if they are counts of rows.
  if (weights || !global || global.pValue >= WARNING_LEVEL) return [];
  const names = terms.filter(({ pValue }) => pValue < 0.05 / terms.length).map(({ name }) => name);
  return [
    `The hazards do not look proportional (global p below ${WARNING_LEVEL})${names.length > 0 ? `, above all for ${listed(names)}` : ''}. Where an effect changes with time, its hazard ratio is an average over the follow-up.`,
  ];
}

export function hazardsGrid({ study, sites, proportionalHazards: test }: Model): Grid | undefined {
  if (!test) return undefined;
  const row = (name: string, each?: ChiSquared): string[] =>
    each
      ? [name, String(each.degreesOfFreedom), each.statistic.toFixed(2), pFigure(each.pValue)]
      : [name, '–', '–', '–'];
  return {
    title: 'Test of proportional hazards',
    rows: [
      ['Term', 'df', 'χ²', 'p'],
      ...test.terms.map((term) => row(term.name, term)),
      ...(test.terms.length === 1 ? [] : [row('All terms', test.global)]),
    ],
    note: [
      'A small p says that the effect changes with time, measured on each site’s own Kaplan–Meier scale.',
      sites.length > 1 &&
        'R’s cox.zph by default takes one such scale for all sites, which needs their times, so its p differs somewhat.',
      !test.global && 'Some terms have too few distinct event times to be tested.',
      study.weights && 'The test takes weights as counts of rows, so with other weights its p is not valid.',
    ]
      .filter(Boolean)
      .join(' '),
  };
}
