// What the page, the report and `fit` say of terms with several columns: references, joint tests and curves.
import { groupsOf, type TermFactor } from '#shared/design/term-groups.ts';
import { openPolynomials, splinesIn } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import { isRobust } from '#shared/study/study.ts';
import { listed, present } from '#shared/wording.ts';
import { figure, pFigure } from '#shared/model/format.ts';
import type { Curve, Model } from '#shared/model/model.ts';

/** A spline that spells out its knots is called `ns(x)` in tables and charts, unless there are two such. */
function abbreviations({ study }: Model): Map<string, string> {
  const splines = splinesIn(formulaOf(study.formula, []));
  const long = splines.filter(
    ({ request, argument }) =>
      (typeof request.knots !== 'number' || request.boundary) &&
      splines.filter((other) => other.argument === argument).length === 1,
  );
  return new Map(long.map(({ label, argument }) => [label, `ns(${argument})`]));
}

/** Gives a term's name for people. Files keep the full one. */
export function shortNames(model: Model): (name: string) => string {
  const pairs = [...abbreviations(model)];
  const labelled = model.study.features.filter(({ label }) => label);
  // A product would grow too long, so only a column's own terms are given its label.
  const withLabel = (term: string): string => {
    const own = labelled.find(
      ({ name }) => term === name || (term.startsWith(`${name}=`) && !term.includes(':')),
    );
    return own ? `${own.label} (${term})` : term;
  };
  return (name) => withLabel(pairs.reduce((text, [long, short]) => text.replaceAll(long, () => short), name));
}

function referenceOf({ features }: Model, { feature: index, firstLevel }: TermFactor): string | undefined {
  const feature = features[index];
  return firstLevel === 1 && feature.type === 'categorical'
    ? `${feature.name}=${feature.levels[0]}`
    : undefined;
}

/** What a table's rows leave unsaid: knots, and the reference of a category that stands only in interactions. */
export function termsNote(model: Model): string | undefined {
  const short = shortNames(model);
  const polynomials = openPolynomials(formulaOf(model.study.formula, []));
  const sentences = Object.entries(model.knots ?? {}).map(([label, knots]) => {
    const { form } = polynomials.find((each) => each.label === label)?.request ?? {};
    if (form === 'orthogonal') return `The columns of ${label} are orthogonal on the fitted rows.`;
    const deviation =
      form === 'scaled' ? ` and standard deviation ${figure(Math.sqrt(knots[2] / (knots[1] - 1)), 4)}` : '';
    if (form) return `${label} goes by the pooled mean ${figure(knots[0], 4)}${deviation}.`;
    const inner = knots.length > 2 ? `knots at ${knots.slice(1, -1).join(', ')} and ` : '';
    return `${short(label)} is a natural cubic spline with ${inner}boundary knots at ${knots[0]} and ${knots.at(-1)}.`;
  });
  const groups = groupsOf(model.features, model.study);
  const alone = new Set(groups.flatMap(({ parts }) => (parts.length === 1 ? parts[0].feature : [])));
  const references = new Set(
    groups.flatMap(({ parts }) =>
      parts.flatMap((part) => (alone.has(part.feature) ? [] : (referenceOf(model, part) ?? []))),
    ),
  );
  if (references.size > 0) sentences.push(`Reference levels in interactions: ${[...references].join(', ')}.`);
  return sentences.join(' ') || undefined;
}

/**
 * A table's rows with short names, and a row for each category's reference level above its other levels.
 * @param rows each a term's name, then its coefficient, then any other cells
 */
export function withReferences(model: Model, rows: readonly string[][]): string[][] {
  const short = shortNames(model);
  const references = new Map<string, string>();
  for (const { parts, names } of groupsOf(model.features, model.study)) {
    const reference = parts.length === 1 && referenceOf(model, parts[0]);
    if (reference) for (const name of names) references.set(name, reference);
  }
  const shown = new Set<string>();
  return rows.flatMap(([name, ...cells]) => {
    const [row, reference] = [[short(name), ...cells], references.get(name)];
    if (reference === undefined || shown.has(reference)) return [row];
    shown.add(reference);
    return [[short(reference), ...cells.map((_, at) => (at === 0 ? 'reference' : ''))], row];
  });
}

function untestedNote({ study }: Model, names: readonly string[]): string {
  const cause = isRobust(study)
    ? 'the robust covariance of the coefficients is singular, as where levels have a single row or are fitted exactly. Merge such levels, or fit without robust errors.'
    : 'the covariance of the coefficients is singular to rounding, since the columns nearly depend on one another. Use fewer levels or knots, or centre the numbers in a product.';
  return `There is no test of ${listed(names)}: ${cause}`;
}

export function jointGrid(model: Model): { title: string; rows: string[][]; note: string } | undefined {
  const { inference, features, study } = model;
  const { joint = [], untested = [] } = inference ?? {};
  if (joint.length + untested.length === 0) return undefined;
  const short = shortNames(model);
  const rows = joint.map(({ name, degreesOfFreedom, statistic, pValue }) => [
    short(name),
    String(degreesOfFreedom),
    statistic.toFixed(2),
    pFigure(pValue),
  ]);
  rows.push(...untested.map((name) => [short(name), '–', '–', '–']));
  const groups = groupsOf(features, study);
  const tested = new Set(joint.map(({ name }) => name));
  const isNested = groups.some(
    ({ label, parts }) =>
      tested.has(label) &&
      groups.some(
        (other) =>
          other.parts.length > parts.length &&
          parts.every(({ variable }) => other.parts.some((part) => part.variable === variable)),
      ),
  );
  const sentences = present([
    `Wald tests that all of a term’s coefficients are 0${model.byClass ? ', in every class' : ''}.`,
    isNested &&
      'A term that is part of an interaction is tested where the rest of it is 0 or at its reference.',
    untested.length > 0 && untestedNote(model, untested.map(short)),
  ]);
  return {
    title: 'Joint tests',
    rows: [['Term', 'df', inference?.distribution === 't' ? 'F' : 'χ²', 'p'], ...rows],
    note: sentences.join(' '),
  };
}

export function curveNote({ name, reference, held, points }: Curve): string {
  const values = held.map(
    ({ name, value }) => `${name} = ${typeof value === 'number' ? figure(value, 10) : value}`,
  );
  return [
    `The effect of ${name} against ${figure(reference, 10)}, between the boundary knots.`,
    values.length > 0 && `Held fixed: ${values.join(', ')}. At other values the curve may differ.`,
    points[0].lower === undefined
      ? 'There is no band, since there are no standard errors.'
      : 'The band is the 95% interval at each point.',
  ]
    .filter(Boolean)
    .join(' ');
}
