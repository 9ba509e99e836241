// What a formula or a derived column adds to the counts: each computed step, and the rows between its thresholds and knots.
import { sideOf } from '#shared/cohort/steps.ts';
import { matchKey } from '#shared/data/table.ts';
import { cellsOf, type Cells } from '#shared/design/cells.ts';
import type { Encoding } from '#shared/design/encoding.ts';
import { columnsBehind, stepsOf } from '#shared/design/steps.ts';
import type { Binding } from '#shared/study/bind.ts';
import { openBases, openSplines, splinesIn, type Spline } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import type { Study } from '#shared/study/study.ts';
import type { Counted, Group } from './counted.ts';
import type { Step } from '#shared/cohort/steps.ts';

/** A condition or a knot: 1 for the rows on one side, 0 for those on the other, and NaN for neither. */
type Cut = Counted & { text: string };

/**
 * For each two cuts that read one column, the rows that they put on different sides. However they are written, those
 * are the rows between them, or all the rest.
 */
function between(cuts: readonly Cut[]): Counted[] {
  const keys = cuts.map(({ columns }) => new Set(columns.map(matchKey)));
  return cuts.flatMap((second, at) =>
    cuts.slice(0, at).flatMap((first): Counted | never[] => {
      const columns = first.columns.filter((column) => keys[at].has(matchKey(column)));
      if (columns.length === 0) return [];
      return {
        columns,
        detail: `between ${first.text} and ${second.text}`,
        depth: Math.max(first.depth ?? 0, second.depth ?? 0),
        at: (row) => Math.abs(first.at(row) - second.at(row)),
      };
    }),
  );
}

function cutsAt(spline: Spline, knots: readonly number[], cells: Cells, binding: Binding): Cut[] {
  const valueAt = cells.valuesOf(spline);
  const columns = columnsBehind(binding, spline.columns);
  return knots.map((knot) => ({
    text: `the knot ${knot}`,
    detail: `beyond the knot ${knot}`,
    columns,
    at: (row) => sideOf(valueAt(row) - knot),
  }));
}

/** Outside its boundary a spline is a line, so few rows there do no harm. Few on the inner side of an end do. */
function insideOf(spline: Spline, cells: Cells, binding: Binding): Counted[] {
  return cutsAt(spline, spline.request.boundary ?? [], cells, binding).map((cut, end) => ({
    ...cut,
    at: (row) => (cut.at(row) === 1 - end ? 1 : NaN),
  }));
}

const computedOf = (steps: readonly Step[]): Counted[] =>
  steps.flatMap((step) => (step.isColumn ? [] : { ...step, detail: `by ${step.text}` }));

/** Each computed step, and the rows between any two of their thresholds or these knots. */
export function countedSteps(steps: readonly Step[], knots: readonly Cut[] = []): Counted[] {
  return [
    ...computedOf(steps),
    ...between([...steps.filter(({ isCondition, isKnot }) => isCondition || isKnot), ...knots]),
  ];
}

/** All that the study's own words settle. */
export function computedIn(
  study: Study,
  binding: Binding,
  encoding: Encoding,
  { kind, part }: Group,
): Counted[] {
  if (!study.formula && !binding.derived) return [];
  const formula = formulaOf(study.formula, []);
  const cells = cellsOf(binding, encoding, part.positions);
  const steps = stepsOf(study, binding, cells);
  if (kind === 'outcome') return computedOf(steps);
  const splines = splinesIn(formula);
  const stated = splines.flatMap((spline) => {
    const { knots } = spline.request;
    return typeof knots === 'number' ? [] : cutsAt(spline, knots, cells, binding);
  });
  // The bins for the knots, and the sums of powers, are of the argument itself.
  const binned = openBases(formula).map((spline): Counted => ({
    columns: spline.columns.map(({ name }) => name),
    at: cells.valuesOf(spline),
  }));
  return [
    ...countedSteps(steps, stated),
    ...binned,
    ...stated,
    ...splines.flatMap((spline) => insideOf(spline, cells, binding)),
  ];
}

/**
 * The rows about the knots that pooled quantiles gave. Those follow the fitted rows and not the host, so chance alone
 * puts one beside a threshold, or few rows of a fold between two: neither is counted.
 */
export function aboutPlacedKnots(
  study: Study,
  binding: Binding,
  encoding: Encoding,
  { kind, part }: Group,
): Counted[] {
  if (kind !== 'fitted') return [];
  const cells = cellsOf(binding, encoding, part.positions);
  return openSplines(formulaOf(study.formula, [])).flatMap((spline) => {
    if (typeof spline.request.knots !== 'number') return [];
    const cuts = cutsAt(spline, encoding.knots?.[spline.label].slice(1, -1) ?? [], cells, binding);
    return [...cuts, ...between(cuts)];
  });
}
