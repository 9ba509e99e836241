import { levelKey } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { allocateRows } from '#shared/optim/kernels/index.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { clamp, dot, pick } from '#shared/optim/vectors.ts';
import type { Binding, Bound } from '#shared/study/bind.ts';
import { MAX_TERMS, type Study } from '#shared/study/study.ts';

/** 3.2 GB as float64: near what one tab can hold. */
const MAX_CELLS = 400_000_000;
/** Rows written together, so that turning columns into rows stays in the cache. */
const BLOCK = 64;

/** How one column of a file becomes terms of the model. */
export type EncodedFeature =
  /** One term, with the column's name. `fill` stands in for a missing cell, and values are cut to `range`. */
  | { name: string; type: 'numeric'; fill?: number; range?: Range }
  /** A 0/1 term `name=level` for each level but the first. */
  | { name: string; type: 'categorical'; levels: string[] };

export type Range = readonly [number, number];

/** How every site turns its cells into numbers. */
export interface Encoding {
  features: EncodedFeature[];
  terms: string[];
  classes?: { positive: string[]; negative: string[] };
}

export function termNames(features: readonly EncodedFeature[]): string[] {
  return features.flatMap((feature) =>
    feature.type === 'numeric'
      ? [feature.name]
      : feature.levels.slice(1).map((level) => `${feature.name}=${level}`),
  );
}

/** @param levels the agreed levels of the target, then of each feature */
export function encodingOf(study: Study, [targetLevels, ...levels]: readonly string[][]): Encoding {
  const features = study.features.map(({ name, type }, i): EncodedFeature =>
    type === 'numeric' ? { name, type } : { name, type: 'categorical', levels: levels[i] },
  );
  const terms = termNames(features);
  if (terms.length > MAX_TERMS) {
    throw new InputError(
      `The study has ${terms.length} terms, over the limit of ${MAX_TERMS}. Leave out columns with many levels.`,
    );
  }
  if (terms.length === 0 && !study.intercept)
    throw new InputError('The study has no term to fit: every category has one level.');
  const twice = terms.toSorted().find((term, i, sorted) => term === sorted[i + 1]);
  if (twice) throw new InputError(`Two terms would both be named "${twice}". Rename one of the columns.`);
  const isClasses = FAMILIES[study.loss].target === 'classes';
  return { features, terms, classes: isClasses ? classesOf(study, targetLevels) : undefined };
}

function classesOf({ positive, target }: Study, levels: string[]): Encoding['classes'] {
  if (positive.length > 0) return { positive, negative: [] };
  if (levels.length === 2) return { positive: [levels[1]], negative: [levels[0]] };
  if (levels.length === 0) throw noRowsAnywhere();
  if (levels.length === 1) {
    throw new InputError(
      `The target "${target}" has one value at all sites, so there is nothing to predict. Choose another target.`,
    );
  }
  throw InputError.remedied(
    `The target "${target}" has ${levels.length} values across the sites, and logistic loss needs two. Say which count as positive, or map the sites’ spellings to one another.`,
    { setting: 'positive' },
  );
}

export const noRowsAnywhere = (): InputError =>
  new InputError(
    'No site has a usable row. Leave out the columns with missing cells, or fill them with the mean.',
  );

/** The response of each usable row. */
export function responsesOf({ target, usable }: Binding, { classes }: Encoding): Float64Array {
  if (target.type === 'numeric') return pick(target.values, usable);
  const positive = new Set(classes?.positive.map(levelKey));
  const byLevel = Float64Array.from(target.levels, (level) => Number(positive.has(levelKey(level))));
  return pick(byLevel, target.codes);
}

/** The chosen usable rows with their responses, in the columns' own units. */
export function encodeRows(study: Study, binding: Binding, encoding: Encoding, chosen: Int32Array): Rows {
  const width = encoding.terms.length + Number(study.intercept);
  if (chosen.length * width > MAX_CELLS) {
    const advice = `more than the ${MAX_CELLS / 1e6} million cells that one peer can hold. Leave out columns, or split the file between peers.`;
    throw new InputError(`${chosen.length} rows of ${width} terms are ${advice}`, `Its rows make ${advice}`);
  }
  const rows = allocateRows(chosen.length, width);
  pick(responsesOf(binding, encoding), chosen, rows.response);
  return writeTerms(rows, study, binding, encoding, chosen);
}

/** The one way from cells to numbers: each row's terms, then a 1 if there is an intercept, and its offset. */
export function writeTerms(
  rows: Rows,
  study: Study,
  binding: Pick<Binding, 'usable' | 'features' | 'exposure'>,
  { terms, features }: Encoding,
  chosen: Int32Array,
): Rows {
  const tableRows = chosen.map((position) => binding.usable[position]);
  const numbers: NumberSource[] = [];
  let term = 0;
  features.forEach((feature, i) => {
    const bound = binding.features[i];
    if (feature.type === 'numeric' && bound.type === 'numeric') {
      const { range } = feature;
      const cells = range ? bound.values.map((cell) => clamp(cell, ...range)) : bound.values;
      numbers.push({ cells, fill: feature.fill ?? NaN, term: term++ });
    } else if (feature.type === 'categorical' && bound.type === 'categorical') {
      writeLevels(rows, term, feature.levels, bound, chosen);
      term += Math.max(0, feature.levels.length - 1);
    } else throw new TypeError(`"${feature.name}" changed type`);
  });

  for (let from = 0; from < rows.count; from += BLOCK) {
    const to = Math.min(from + BLOCK, rows.count);
    for (let first = 0; first < numbers.length; first += 4)
      copyFour(rows, numbers, first, tableRows, from, to);
    for (let i = from; i < to; i++) {
      const start = i * rows.stride;
      if (study.normalizeRows) normalize(rows.values.subarray(start, start + terms.length));
      if (study.intercept) rows.values[start + terms.length] = 1;
      if (binding.exposure) rows.offset[i] = Math.log(binding.exposure[tableRows[i]]);
    }
  }
  return rows;
}

function writeLevels(
  { values, stride, count }: Rows,
  term: number,
  levels: readonly string[],
  bound: Extract<Bound, { type: 'categorical' }>,
  chosen: Int32Array,
): void {
  // Under differential privacy a level may be unlisted; its rows count as the first level.
  const agreed = new Map(levels.map((level, index) => [levelKey(level), index]));
  const indices = bound.levels.map((level) => agreed.get(levelKey(level)) ?? 0);
  for (let i = 0; i < count; i++) {
    const index = indices[bound.codes[chosen[i]]];
    if (index > 0) values[i * stride + term + index - 1] = 1;
  }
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
  const squares = dot(row, row);
  const factor = squares === 0 ? 0 : squares < Infinity ? 1 / Math.sqrt(squares) : NaN;
  for (let j = 0; j < row.length; j++) row[j] *= factor;
}
