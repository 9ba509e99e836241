// The effect of each spline, as a curve. It takes only totals that the fit has already made.
import type { Design } from '#shared/design/design.ts';
import type { TermFactor, TermGroup } from '#shared/design/term-groups.ts';
import { basisOf, type Variable } from '#shared/formula/variables.ts';
import { writeName } from '#shared/formula/write.ts';
import { rounded } from '#shared/model/format.ts';
import type { Curve, Model } from '#shared/model/model.ts';
import { MAX_CURVES } from '#shared/model/schema.ts';
import type { Study } from '#shared/study/study.ts';
import type { Contrast } from './covariance.ts';

const STEPS = 60;

type Spline = Extract<Variable, { kind: 'spline' }>;
type Layout = Pick<Design, 'groups' | 'features' | 'knots' | 'pooled'>;

/** What a number stands for: a spline's argument, or the variable itself. */
const subjectOf = (variable: Variable): string => ('request' in variable ? variable.argument : variable.text);

/** @param reachOf half the width of a contrast's 95% interval, where there are standard errors */
export function curvesOf(
  study: Study,
  layout: Layout,
  coefficients: readonly number[],
  reachOf?: (contrast: Contrast) => number,
): Pick<Model, 'curves'> {
  const splines = layout.groups.flatMap(({ parts }) =>
    parts.flatMap(({ variable }) => (variable.kind === 'spline' ? [variable] : [])),
  );
  // In rows of unit length, no column has an effect of its own.
  if (splines.length === 0 || study.normalizeRows) return {};
  const distinct = new Map(splines.map((spline) => [spline.argument, spline]));
  const resting = restingValues(layout, [...distinct.values()]);
  const curves = [...distinct.values()].slice(0, MAX_CURVES).flatMap((spline): Curve[] => {
    const { argument, label } = spline;
    const [knots, reference] = [layout.knots![label], resting.get(argument)!];
    const [low, high] = [knots[0], knots[knots.length - 1]];
    const grid = Array.from({ length: STEPS + 1 }, (_, k) => rounded(low + ((high - low) * k) / STEPS));
    const { rowAt, held } = varying(layout, spline, resting);
    const base = rowAt(reference);
    const points = [...new Set([...grid, reference])]
      .sort((a, b) => a - b)
      .flatMap((x) => {
        const contrast = rowAt(x).map((value, j) => value - base[j]);
        const estimate = coefficients.reduce((sum, value, j) => sum + value * contrast[j], 0);
        // A function of the column, such as its logarithm, may have no value at a boundary knot.
        if (!Number.isFinite(estimate)) return [];
        const reach = reachOf?.(contrast);
        const band = reach !== undefined && {
          lower: rounded(estimate - reach),
          upper: rounded(estimate + reach),
        };
        return { x, estimate: rounded(estimate), ...band };
      });
    return points.length > 1 ? [{ name: argument, reference, held, points }] : [];
  });
  return { curves };
}

/** Where numbers stand while another varies: at a spline's middle knot, at 0 if they are 0 or 1, or near their mean. */
function restingValues(
  { groups, knots = {}, pooled }: Layout,
  splines: readonly Spline[],
): Map<string, number> {
  const values = new Map<string, number>();
  for (const { parts, first } of groups) {
    const [{ variable, firstLevel }] = parts;
    // A polynomial's first constant is its argument's mean.
    if (variable.kind === 'polynomial' && knots[variable.label])
      values.set(variable.argument, rounded(knots[variable.label][0]));
    if (parts.length > 1 || firstLevel !== undefined || 'request' in variable) continue;
    const [mean, spread] = [pooled.means[first], pooled.spreads[first]];
    const isBinary = spread > 0 && Math.abs(mean * (1 - mean) - spread * spread) < 1e-9;
    const digits = spread > 0 ? 3 + Math.max(0, exponentOf(mean) - exponentOf(spread) - 1) : 10;
    values.set(variable.text, isBinary ? 0 : Number(mean.toPrecision(Math.min(digits, 15))));
  }
  for (const { argument, label } of splines) {
    const own = knots[label];
    values.set(argument, own.length > 2 ? own[(own.length - 1) >> 1] : rounded((own[0] + own[1]) / 2));
  }
  return values;
}

const exponentOf = (value: number): number => Number(value.toExponential().split('e')[1]);

/** The terms that change with a spline's argument, as a function of it, and all else that they depend on. */
function varying(
  { groups, features, knots = {} }: Layout,
  spline: Spline,
  resting: ReadonlyMap<string, number>,
): { rowAt(x: number): Float64Array; held: Curve['held'] } {
  const held = new Map<string, number | string>();
  const hold = (subject: string): number => {
    // A number with no term of its own has no pooled mean, so the effect is that for one unit of it.
    const value = resting.get(subject) ?? 1;
    held.set(subject, value);
    return value;
  };
  const columnsOf = ({ columns }: Variable): string[] => columns.map(({ name }) => writeName(name));
  const moves = ({ variable }: TermFactor): boolean =>
    subjectOf(variable) === spline.argument || columnsOf(variable).includes(spline.argument);

  function valueOf(variable: Variable, x: number): number {
    const subject = subjectOf(variable);
    if (subject === spline.argument) return x;
    const columns = columnsOf(variable);
    const isComputable = columns.includes(spline.argument) || columns.every((name) => resting.has(name));
    if (!('quantity' in variable) || !isComputable) return hold(subject);
    const cell = (name: string): number => (name === spline.argument ? x : hold(name));
    return variable.quantity.over((name) => {
      const feature = features.find((each) => each.name === name);
      if (feature?.type !== 'categorical') return Float64Array.of(cell(writeName(name)));
      held.set(name, feature.levels[0]);
      return { levels: feature.levels, codes: Int32Array.of(0) };
    })(0);
  }

  function numbersOf(
    { variable, feature: index, names, firstLevel, isSplit }: TermFactor,
    x: number,
  ): number[] {
    const feature = features[index];
    if (feature.type === 'categorical' && !('quantity' in variable)) {
      held.set(feature.name, feature.levels[0]);
      return names.map((_, k) => Number(k === 0 && firstLevel === 0));
    }
    const value = valueOf(variable, x);
    if ('request' in variable) return [...basisOf(variable, knots[variable.label])(value)];
    return isSplit ? [1 - value, value] : [value];
  }

  // The first factor varies fastest.
  const productsOf = ({ parts }: TermGroup, x: number): number[] =>
    parts.reduce((sofar, part) => numbersOf(part, x).flatMap((by) => sofar.map((value) => value * by)), [1]);

  const moving = groups.filter(({ parts }) => parts.some(moves));
  const width = groups.reduce((sum, { names }) => sum + names.length, 0);
  const rowAt = (x: number): Float64Array => {
    const row = new Float64Array(width);
    for (const group of moving) row.set(productsOf(group, x), group.first);
    return row;
  };
  rowAt(resting.get(spline.argument)!);
  // Beside a spline of log(x), a term in x cannot follow, and the reader must know.
  const own = columnsOf(spline);
  const stuck = groups
    .flatMap(({ parts }) => parts)
    .filter((part) => !moves(part) && columnsOf(part.variable).some((name) => own.includes(name)));
  for (const part of stuck) numbersOf(part, NaN);
  return { rowAt, held: [...held].map(([name, value]) => ({ name, value })) };
}
