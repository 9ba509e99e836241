import { levelKey } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { FAMILIES, MANY_CLASSES } from '#shared/families/index.ts';
import type { Knots } from '#shared/formula/spline.ts';
import { allocateRows } from '#shared/optim/kernels/index.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { clamp, dot, pick } from '#shared/optim/vectors.ts';
import type { Binding } from '#shared/study/bind.ts';
import { isEvent } from '#shared/study/event-words.ts';
import { formulaOf } from '#shared/study/formula.ts';
import { inOrder } from '#shared/study/levels.ts';
import { mergedLevel } from '#shared/study/merge.ts';
import { MAX_CLASSES, MAX_TERMS, type Study } from '#shared/study/study.ts';
import { cuesOf } from '#shared/study/outcome.ts';
import { eventIn } from '#shared/study/target-checks.ts';
import { listed } from '#shared/wording.ts';
import { cellsOf, type Cells } from './cells.ts';
import { eachProduct } from './products.ts';
import { needsEveryCell, sparseTerms, unitFactor } from './sparse-terms.ts';
import { groupsOf, type EncodedFeature, type TermGroup } from './term-groups.ts';
import { settleSpans, settleTies } from './times.ts';

/** Rows written together, so that turning columns into rows stays in the cache. */
const BLOCK = 64;

/** How every site turns its cells into numbers. */
export interface Encoding {
  features: EncodedFeature[];
  terms: string[];
  groups: TermGroup[];
  /** By a spline's label, once they are agreed. */
  knots?: Record<string, Knots>;
  classes?: { positive: string[]; negative: string[] };
  /** In its place where each class has coefficients. A response is an index here, and any reference is first. */
  classNames?: string[];
  /** Whether those are in order, and share one block of coefficients. */
  isOrdered?: boolean;
}

/**
 * @param agreed the levels of the target, then of each feature
 * @param binding knows the order of those that `cut` made
 */
export function encodingOf(study: Study, agreed: readonly string[][], binding?: Binding): Encoding {
  const [targetLevels, ...levels] = agreed.map((each, i) =>
    inOrder(each, (i === 0 ? binding?.target : binding?.features[i - 1])?.order),
  );
  const features = study.features.map(({ name, type, reference }, i): EncodedFeature =>
    type === 'numeric'
      ? { name, type }
      : {
          name,
          type: 'categorical',
          levels: referenceFirst(name, levels[i], reference && mergedLevel(reference, name, study.merge)),
        },
  );
  const groups = groupsOf(features, study);
  const terms = groups.flatMap(({ names }) => names);
  if (terms.length === 0 && !study.intercept)
    throw new InputError('The study has no term to fit: every category has one level.');
  const twice = terms.toSorted().find((term, i, sorted) => term === sorted[i + 1]);
  if (twice) throw new InputError(`Two terms would both be named "${twice}". Rename one of the columns.`);
  if (FAMILIES[study.loss].perClass)
    return { features, terms, groups, classNames: classNamesOf(study, targetLevels, terms.length) };
  if (FAMILIES[study.loss].ordered)
    return { features, terms, groups, classNames: classNamesOf(study, targetLevels, 0), isOrdered: true };
  const isClasses = FAMILIES[study.loss].target === 'classes';
  return { features, terms, groups, classes: isClasses ? classesOf(study, targetLevels) : undefined };
}

/** By this site's levels alone. Its terms differ from the agreed ones, but span the same columns of its rows. */
export function ownEncodingOf(study: Study, { features: bound, target }: Binding): Encoding {
  const features = bound.map((each): EncodedFeature =>
    each.type === 'numeric'
      ? { name: each.name, type: each.type }
      : { name: each.name, type: each.type, levels: each.levels },
  );
  const groups = groupsOf(features, study);
  const encoding = { features, groups, terms: groups.flatMap(({ names }) => names) };
  if (target.type === 'numeric') return encoding;
  const { positive } = study;
  return positive.length > 0
    ? { ...encoding, classes: { positive, negative: [] } }
    : { ...encoding, classNames: target.levels };
}

function referenceFirst(column: string, levels: string[], reference?: string): string[] {
  if (reference === undefined || levels.length === 0) return levels;
  const at = levels.findIndex((level) => levelKey(level) === levelKey(reference));
  if (at >= 0) return [levels[at], ...levels.toSpliced(at, 1)];
  throw InputError.remedied(
    `"${reference}" cannot be the reference of "${column}": the rows used have the levels ${listed(levels)}.`,
    { setting: 'references', column },
  );
}

function checkSeveral(target: string, levels: string[]): void {
  if (levels.length === 0) throw noRowsAnywhere();
  if (levels.length === 1) {
    throw new InputError(
      `The target "${target}" has one value at all sites, so there is nothing to predict. Choose another target.`,
    );
  }
}

function classNamesOf({ target, referenceClass }: Study, levels: string[], terms: number): string[] {
  checkSeveral(target, levels);
  if (levels.length > MAX_CLASSES) {
    throw InputError.remedied(
      `The target "${target}" has ${levels.length} values across the sites, and a model can have ${MAX_CLASSES} classes. Group the values, or choose another loss.`,
      { setting: 'loss' },
    );
  }
  if (levels.length * (terms + 1) > MAX_TERMS) {
    throw new InputError(
      `${levels.length} classes of ${terms} terms make more than the ${MAX_TERMS} coefficients that a model can have. Leave out columns, or group the classes.`,
    );
  }
  return referenceFirst(target, levels, referenceClass);
}

export function classesOf(study: Study, levels: string[]): Encoding['classes'] {
  const { positive, target, event } = study;
  if (positive.length > 0) return { positive, negative: [] };
  if (levels.length === 2) {
    const reading = eventIn(study, levels);
    return { positive: [reading.event], negative: [reading.other] };
  }
  if (event && levels.length > 0) return eventsOf(study, levels);
  checkSeveral(target, levels);
  throw InputError.remedied(
    `The target "${target}" has ${levels.length} values across the sites, and logistic loss needs two. Say which count as positive, map the sites’ spellings to one another, or choose multinomial loss.`,
    { setting: 'positive' },
    { setting: 'loss', value: MANY_CLASSES },
  );
}

/** Where the event column has not two values. With one, no row may be censored, or all. */
function eventsOf(study: Study, levels: string[]): Encoding['classes'] {
  const [{ event }, [only]] = [study, levels];
  if (levels.length === 1 && isEvent(only, cuesOf(study))) return { positive: levels, negative: [] };
  const fault =
    levels.length > 1
      ? `The event "${event}" has ${levels.length} values across the sites.`
      : `"${event}" is "${only}" in every row, so there seems to be no event at any site.`;
  throw InputError.remedied(`${fault} Check the column, or say which values count as an event.`, {
    setting: 'positive',
  });
}

export const noRowsAnywhere = (): InputError =>
  new InputError(
    'No site has a usable row. Leave out the columns with missing cells, or fill them with the mean.',
  );

/** The response of each usable row. */
export function responsesOf(
  { target, usable }: Binding,
  { classes, classNames }: Pick<Encoding, 'classes' | 'classNames'>,
): Float64Array {
  if (target.type === 'numeric') return pick(target.values, usable);
  const positive = new Set(classes?.positive.map(levelKey));
  const keys = classNames?.map(levelKey);
  const byLevel = Float64Array.from(
    target.levels.map(levelKey),
    (key) => keys?.indexOf(key) ?? Number(positive.has(key)),
  );
  return pick(byLevel, target.codes);
}

/** The chosen usable rows with their responses, in the columns' own units. */
export function encodeRows(study: Study, binding: Binding, encoding: Encoding, chosen: Int32Array): Rows {
  const width = encoding.terms.length + Number(study.intercept);
  const rows =
    (needsEveryCell(study) ? undefined : sparseRows(study, binding, encoding, chosen)) ??
    writeTerms(allocateRows(chosen.length, width), study, binding, encoding, chosen);
  pick(responsesOf(binding, encoding), chosen, rows.response);
  if (binding.weights) rows.weights = pick(pick(binding.weights, binding.usable), chosen);
  const [times, entries] = [binding.times, binding.entries].map(
    (all) => all && pick(pick(all, binding.usable), chosen),
  );
  if (times) Object.assign(rows, entries ? settleSpans(entries, times) : { times: settleTies(times) });
  [rows.strata, rows.clusters] = [binding.strata, binding.clusters].map(
    (codes) => codes && chosen.map((at) => codes[at]),
  );
  return rows;
}

type Source = Pick<Binding, 'usable' | 'features' | 'exposure'>;

/** Nothing where dense rows would serve as well. */
export function sparseRows(
  study: Study,
  binding: Source,
  encoding: Encoding,
  chosen: Int32Array,
): Rows | undefined {
  const cells = cellsOf(binding, encoding, chosen);
  const rows = sparseTerms(study, binding, encoding, cells);
  return rows && withOffsets(rows, study, binding, cells);
}

function withOffsets(rows: Rows, { formula }: Study, { exposure }: Source, { read, tableRows }: Cells): Rows {
  const offsets = formulaOf(formula, []).offsets.map(({ quantity }) => quantity.over(read));
  for (let i = 0; i < rows.count; i++) {
    rows.offset[i] = exposure ? Math.log(exposure[tableRows[i]]) : 0;
    for (const offsetAt of offsets) rows.offset[i] += offsetAt(tableRows[i]);
  }
  return rows;
}

/** From cells to dense rows: each row's terms, then a 1 if there is an intercept, and its offset. */
export function writeTerms(
  rows: Rows,
  study: Study,
  binding: Source,
  encoding: Encoding,
  chosen: Int32Array,
): Rows {
  const { terms, features, groups } = encoding;
  const cells = cellsOf(binding, encoding, chosen);
  const { tableRows } = cells;
  const numbers: NumberSource[] = [];
  for (const group of groups) {
    const [{ variable, feature: index, firstLevel }, ...others] = group.parts;
    const [feature, bound] = [features[index], binding.features[index]];
    if (feature.type !== bound.type) throw new TypeError(`"${feature.name}" changed type`);
    if (others.length > 0 || 'quantity' in variable) {
      const { values, stride } = rows;
      for (let i = 0; i < rows.count; i++)
        values.fill(0, i * stride + group.first, i * stride + group.first + group.names.length);
      eachProduct(group, cells, (term, row, value) => (values[row * stride + term] = value));
    } else if (feature.type === 'numeric' && bound.type === 'numeric') {
      const { range, fill = NaN } = feature;
      const values = range ? bound.values.map((cell) => clamp(cell, ...range)) : bound.values;
      numbers.push({ cells: values, fill, term: group.first });
    } else writeLevels(rows, group.first, cells.levels(index), firstLevel);
  }

  for (let from = 0; from < rows.count; from += BLOCK) {
    const to = Math.min(from + BLOCK, rows.count);
    for (let first = 0; first < numbers.length; first += 4)
      copyFour(rows, numbers, first, tableRows, from, to);
    for (let i = from; i < to; i++) {
      const start = i * rows.stride;
      if (study.normalizeRows) normalize(rows.values.subarray(start, start + terms.length));
      if (study.intercept) rows.values[start + terms.length] = 1;
    }
  }
  return withOffsets(rows, study, binding, cells);
}

function writeLevels({ values, stride }: Rows, term: number, levels: Int32Array, firstLevel = 1): void {
  for (let i = 0; i < levels.length; i++)
    if (levels[i] >= firstLevel) values[i * stride + term + levels[i] - firstLevel] = 1;
}

interface NumberSource {
  cells: Float64Array;
  fill: number;
  term: number;
}

/** Four columns share each visit to a row. Past the end of the list, the last one is written again. */
function copyFour(
  { values, stride }: Rows,
  sources: readonly NumberSource[],
  first: number,
  tableRows: Int32Array,
  from: number,
  to: number,
): void {
  const last = sources.length - 1;
  const { cells: a, fill: fillA, term: termA } = sources[first];
  const { cells: b, fill: fillB, term: termB } = sources[Math.min(first + 1, last)];
  const { cells: c, fill: fillC, term: termC } = sources[Math.min(first + 2, last)];
  const { cells: d, fill: fillD, term: termD } = sources[Math.min(first + 3, last)];
  for (let i = from, start = from * stride; i < to; i++, start += stride) {
    const row = tableRows[i];
    values[start + termA] = Number.isNaN(a[row]) ? fillA : a[row];
    values[start + termB] = Number.isNaN(b[row]) ? fillB : b[row];
    values[start + termC] = Number.isNaN(c[row]) ? fillC : c[row];
    values[start + termD] = Number.isNaN(d[row]) ? fillD : d[row];
  }
}

function normalize(row: Float64Array): void {
  const factor = unitFactor(dot(row, row));
  for (let j = 0; j < row.length; j++) row[j] *= factor;
}
