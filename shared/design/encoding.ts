import { levelKey } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { allocateRows } from '#shared/optim/kernels/index.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { clamp } from '#shared/optim/vectors.ts';
import type { Binding, Bound } from '#shared/study/bind.ts';
import { MAX_TERMS, type Study } from '#shared/study/study.ts';

/** 3.2 GB as float64: near what one tab can hold. */
const MAX_CELLS = 400_000_000;
/** Rows written together, so that turning columns into rows stays in the cache. */
const BLOCK = 64;

/** How one column of a file becomes terms of the model. */
export type EncodedFeature =
  /** One term, with the column's name. `fill` stands in for a missing cell, where the study says so. */
  | { name: string; type: 'numeric'; fill?: number }
  /** A 0/1 term `name=level` for each level but the first. */
  | { name: string; type: 'categorical'; levels: string[] };

export type Range = readonly [number, number];

/** How every site turns its cells into numbers. */
export interface Encoding {
  features: EncodedFeature[];
  terms: string[];
  classes?: { positive: string[]; negative: string[] };
  /** By term: the range that its values are cut to. */
  ranges?: (Range | undefined)[];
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
  if (target.type === 'numeric') return Float64Array.from(usable, (row) => target.values[row]);
  const positive = new Set(classes?.positive.map(levelKey));
  const isPositive = target.levels.map((level) => positive.has(levelKey(level)));
  return Float64Array.from(target.codes, (code) => Number(isPositive[code]));
}

/** The chosen usable rows with their responses, in the columns' own units. */
export function encodeRows(study: Study, binding: Binding, encoding: Encoding, chosen: Int32Array): Rows {
  const width = encoding.terms.length + Number(study.intercept);
  if (chosen.length * width > MAX_CELLS) {
    const advice = `more than the ${MAX_CELLS / 1e6} million cells that one peer can hold. Leave out columns, or split the file between peers.`;
    throw new InputError(`${chosen.length} rows of ${width} terms are ${advice}`, `Its rows make ${advice}`);
  }
  const rows = allocateRows(chosen.length, width);
  const responses = responsesOf(binding, encoding);
  chosen.forEach((position, i) => (rows.response[i] = responses[position]));
  return writeTerms(rows, study, binding, encoding, chosen);
}

/** The one way from cells to numbers: each row's terms, then a 1 if there is an intercept, and its offset. */
export function writeTerms(
  rows: Rows,
  study: Study,
  binding: Pick<Binding, 'usable' | 'features' | 'exposure'>,
  { terms, features, ranges }: Encoding,
  chosen: Int32Array,
): Rows {
  const tableRows = chosen.map((position) => binding.usable[position]);
  let first = 0;
  const writers = features.map((feature, i) => {
    const at = feature.type === 'numeric' ? tableRows : chosen;
    const write = writerOf(rows, first, feature, binding.features[i], at, ranges?.[first]);
    first += feature.type === 'numeric' ? 1 : Math.max(0, feature.levels.length - 1);
    return write;
  });
  for (let from = 0; from < rows.count; from += BLOCK) {
    for (const write of writers) write(from, Math.min(from + BLOCK, rows.count));
  }

  for (let i = 0; i < rows.count; i++) {
    const start = i * rows.stride;
    if (study.normalizeRows) normalize(rows.values, start, start + terms.length);
    if (study.intercept) rows.values[start + terms.length] = 1;
    if (binding.exposure) rows.offset[i] = Math.log(binding.exposure[tableRows[i]]);
  }
  return rows;
}

type Writer = (from: number, to: number) => void;

function writerOf(
  { values, stride }: Rows,
  term: number,
  feature: EncodedFeature,
  bound: Bound,
  at: Int32Array,
  range?: Range,
): Writer {
  if (feature.type === 'numeric' && bound.type === 'numeric') {
    const [cells, fill] = [bound.values, feature.fill ?? NaN];
    const known = range ? cells.map((cell) => clamp(cell, ...range)) : cells;
    return (from, to) => copyCells(known, at, from, to, fill, values, term, stride);
  }
  if (feature.type === 'numeric' || bound.type === 'numeric')
    throw new TypeError(`"${feature.name}" changed type`);
  // Under differential privacy a level may be unlisted; its rows count as the first level.
  const agreed = new Map(feature.levels.map((level, index) => [levelKey(level), index]));
  const indices = bound.levels.map((level) => agreed.get(levelKey(level)) ?? 0);
  return (from, to) => {
    for (let i = from; i < to; i++) {
      const index = indices[bound.codes[at[i]]];
      if (index > 0) values[i * stride + term + index - 1] = 1;
    }
  };
}

function copyCells(
  cells: Float64Array,
  at: Int32Array,
  from: number,
  to: number,
  fill: number,
  values: Float64Array,
  term: number,
  stride: number,
): void {
  for (let i = from, place = from * stride + term; i < to; i++, place += stride) {
    const cell = cells[at[i]];
    values[place] = Number.isNaN(cell) ? fill : cell;
  }
}

function normalize(values: Float64Array, from: number, to: number): void {
  let squares = 0;
  for (let at = from; at < to; at++) squares += values[at] * values[at];
  const factor = squares === 0 ? 0 : squares < Infinity ? 1 / Math.sqrt(squares) : NaN;
  for (let at = from; at < to; at++) values[at] *= factor;
}
