import { levelKey, rowsIn, type Column, type Table, type Use } from '#shared/data/table.ts';
import { cellsOf } from '#shared/design/cells.ts';
import { NO_CELLS, sheetOf, sparseOf, withSparse } from '#shared/data/sparse.ts';
import { sparseRows, writeTerms } from '#shared/design/encoding.ts';
import { groupsOf, type Range } from '#shared/design/term-groups.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { predictorsAt } from '#shared/optim/cost.ts';
import { PlainRows } from '#shared/optim/kernels/plain.ts';
import { softmax } from '#shared/optim/kernels/softmax.ts';
import type { Bound } from '#shared/study/bind.ts';
import { columnFinder, undoubted, useOf } from '#shared/study/columns.ts';
import { computedIn, undefinedRows } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import { allRows, categoriesOf, cellAt, isNumeral } from '#shared/study/levels.ts';
import { withInputs } from './derived.ts';
import { figure } from './format.ts';
import { withMerges } from '#shared/study/merge.ts';
import type { Model } from './model.ts';
import { predictorsOf } from './sets.ts';

export interface Predictions {
  /**
   * For each row the mean response: a probability, a value or a count. Among many classes it is the probability of
   * the likeliest. NaN where the row has none.
   */
  values: Float64Array;
  /** Among many classes: by class, in the model's order, each row's probability. */
  probabilities?: Map<string, Float64Array>;
  /** Among many classes: each row's likeliest, or the first of several that tie. */
  classes?: (string | undefined)[];
  /** By row index: why a row has no prediction, or what was assumed to give it one. */
  notes: Map<number, string>;
  /** For each row, its line in the file. */
  lines: Uint32Array;
  /** The file's first column that tells its rows apart. */
  identifier?: Column;
  /** Of a Cox model with a baseline: by horizon, each row's chance of an event by then. */
  risks?: Map<number, Float64Array>;
}

/** A note stops growing here, in a row that lacks hundreds of cells. */
const LONGEST_NOTE = 200;
const LONGEST_QUOTE = 60;
/** The cells that are encoded at a time. */
const BLOCK = 2 ** 18;

/** A row with a note has no prediction, unless the note tells what was assumed. */
type Note = (row: number, text: string, isAssumed?: boolean) => void;

/** The columns that a lasso has left with no part in any predictor. */
function idleColumns(model: Model): Set<string> {
  const { study, features, l1 } = model;
  const sets = predictorsOf(model);
  const used = [
    ...groupsOf(features, study).flatMap(({ names, columns }) =>
      names.some((name) => sets.some(({ coefficients }) => coefficients[name] !== 0)) ? columns : [],
    ),
    ...formulaOf(study.formula, []).offsets.flatMap(({ columns }) => columns.map(({ name }) => name)),
  ];
  const idle = new Set(l1 > 0 && !study.normalizeRows ? features.map(({ name }) => name) : []);
  for (const name of used) idle.delete(name);
  return idle;
}

/** Each row's linear predictor, by class. `values` is NaN for a row that has none, and else 0. */
export function linearPredictors(
  model: Model,
  table: Table,
): Pick<Predictions, 'values' | 'notes'> & { predictors: Float64Array[]; note: Note } {
  const { study, features } = model;
  const [sets, idle] = [predictorsOf(model), idleColumns(model)];
  const find = columnFinder(withInputs(model, table));
  const notes = new Map<number, string>();
  const values = new Float64Array(table.rows);
  const note: Note = (row, text, isAssumed) => {
    if (!isAssumed) values[row] = NaN;
    const earlier = notes.get(row);
    if (earlier === undefined) notes.set(row, text);
    else if (earlier.length < LONGEST_NOTE) notes.set(row, `${earlier}; ${text}`);
    else if (!earlier.endsWith('…')) notes.set(row, `${earlier}; …`);
  };
  const use = (name: string, as?: Use): Column => {
    const column = undoubted(find(name), as);
    for (const row of column.derivation?.faults.keys() ?? []) note(row, `${name} cannot be derived`);
    return column;
  };

  const usable = allRows(table.rows);
  const [sheet, zeros] = [sheetOf(table.rows), new Float64Array(table.rows)];
  let firstLevel: Int32Array | undefined;
  const bound = features.map((feature): Bound => {
    if (idle.has(feature.name))
      return 'levels' in feature
        ? { ...feature, codes: (firstLevel ??= new Int32Array(table.rows)) }
        : table.sparse
          ? withSparse({ ...feature }, NO_CELLS, sheet)
          : { ...feature, values: zeros };
    const column = use(feature.name, useOf(feature));
    if (feature.type !== 'numeric') return { ...feature, ...levelsIn(column, usable, feature, model, note) };
    const stored = sparseOf(column);
    if (stored && !feature.range && feature.fill === undefined) {
      stored.values.forEach(
        (value, at) => Number.isNaN(value) && note(stored.rows[at], `${column.name} is missing`),
      );
      return withSparse({ ...feature }, stored, sheet);
    }
    const cells = numbersIn(column, feature.fill !== undefined, note);
    if (feature.range && sets.some(({ coefficients }) => coefficients[feature.name] !== 0))
      noteCuts(column.name, cells, feature.range, note);
    return { ...feature, values: cells };
  });
  const exposure = study.exposure === null ? null : exposuresIn(use(study.exposure), note);
  const groups = groupsOf(features, study);
  const terms = groups.flatMap(({ names }) => names);
  const binding = { usable, features: bound, exposure };
  const encoding = { features, groups, terms, knots: model.knots };
  const computed = computedIn(formulaOf(study.formula, [])).filter(
    ({ columns }) => !columns.some(({ name }) => idle.has(name)),
  );
  const idleTerms = groups.flatMap(({ first, names, columns }) =>
    study.formula && columns.some((name) => idle.has(name)) ? [[first, first + names.length]] : [],
  );
  for (const { row, label } of undefinedRows(computed, cellsOf(binding, encoding, usable).read, usable))
    note(row, `${label} is not defined`);
  const shift = (model.interceptShift ?? 0) - (model.meanPredictor ?? 0);
  const vectors = sets.map(({ coefficients, intercept }) =>
    Float64Array.from([...terms.map((term) => coefficients[term]), intercept + shift]),
  );
  const predictors = sets.map(() => new Float64Array(table.rows));
  const width = terms.length + 1;
  const isAsRead =
    idleTerms.length === 0 &&
    features.every((each) => each.type !== 'numeric' || (each.fill ?? each.range) === undefined);
  const sparse = isAsRead && sparseRows({ ...study, intercept: true }, binding, encoding, usable);
  if (sparse) return { values, notes, note, predictors: vectors.map((w) => predictorsAt(sparse, w)) };
  for (let from = 0, size = Math.ceil(BLOCK / width); from < table.rows; from += size) {
    const chosen = usable.subarray(from, from + size);
    const rows = new PlainRows(chosen.length, width);
    writeTerms(rows, { ...study, intercept: true }, binding, encoding, chosen);
    // A function of a stand-in may have no value.
    for (const [first, end] of idleTerms)
      for (let row = 0; row < chosen.length; row++)
        rows.values.fill(0, row * rows.stride + first, row * rows.stride + end);
    vectors.forEach((w, set) => predictors[set].set(predictorsAt(rows, w), from));
  }
  return { values, notes, predictors, note };
}

/** Scores each row as the fit did. A row that cannot be scored gets a note, and holds up no other. */
export function predict(model: Model, table: Table): Predictions {
  const { study, byClass, thresholds, baseline, classNames = [] } = model;
  const { values, notes, predictors, note } = linearPredictors(model, table);
  const { predict: meanAt } = FAMILIES[study.loss];
  if (thresholds) predictors.push(...thresholds.map(() => new Float64Array(table.rows)));
  const means = new Float64Array(predictors.length);
  for (let row = 0; row < table.rows; row++) {
    if (!Number.isNaN(values[row])) {
      for (let set = 0; set < means.length; set++) means[set] = predictors[set][row];
      if (byClass) softmax(means);
      else if (thresholds)
        for (let k = 0, t = means[0]; k < means.length; k++)
          means[k] = meanAt((thresholds[k] ?? Infinity) - t) - meanAt((thresholds[k - 1] ?? -Infinity) - t);
      else means[0] = meanAt(means[0]);
      values[row] = means.reduce((most, mean) => Math.max(most, mean));
      if (!Number.isFinite(values[row])) note(row, 'the values are too large to give a prediction');
    }
    // In place, since a million rows of many classes are large.
    for (let set = 0; set < means.length; set++)
      predictors[set][row] = Number.isNaN(values[row]) ? NaN : means[set];
  }
  const identifier = table.columns.find(({ unsuitable }) => unsuitable === 'identifier');
  const risks = baseline?.map(
    ({ horizon, cumulativeHazard }) =>
      [horizon, values.map((risk) => -Math.expm1(-cumulativeHazard * risk))] as const,
  );
  const predictions = {
    values,
    notes,
    lines: table.lines,
    ...(identifier && { identifier }),
    ...(risks && { risks: new Map(risks) }),
  };
  if (!byClass && !thresholds) return predictions;
  return {
    ...predictions,
    probabilities: new Map(classNames.map((name, set) => [name, predictors[set]])),
    classes: Array.from(values, (value, row) => classNames.find((_, set) => predictors[set][row] === value)),
  };
}

const quoted = (cell: string | number): string => `"${String(cell).slice(0, LONGEST_QUOTE)}"`;

function numbersIn(column: Column, isFilled: boolean, note: Note): Float64Array {
  if (column.type === 'numeric' && !column.values.includes(NaN)) return column.values;
  const missing = `${column.name} is missing${isFilled ? ', so the pooled mean stands in' : ''}`;
  return new Float64Array(rowsIn(column)).map((_, row) => {
    if (column.type === 'numeric' && !Number.isNaN(column.values[row])) return column.values[row];
    const cell = cellAt(column, row);
    if (cell === undefined) note(row, missing, isFilled);
    else if (typeof cell === 'number' || (column.type === 'text' && isNumeral(cell))) return Number(cell);
    else note(row, `${column.name} is ${quoted(cell)}, not a number`);
    return NaN;
  });
}

function noteCuts(name: string, cells: Float64Array, [low, high]: Range, note: Note): void {
  cells.forEach((cell, row) => {
    if (cell < low || cell > high)
      note(
        row,
        `${name} is outside the fit’s range, and counts as ${figure(cell < low ? low : high, 6)}`,
        true,
      );
  });
}

function levelsIn(
  column: Column,
  rows: Int32Array,
  { name, levels: known }: { name: string; levels: string[] },
  { study, privacy }: Model,
  note: Note,
): ReturnType<typeof categoriesOf> {
  // Under differential privacy, levels too rare to be named were fitted as the first.
  const pooledRare = privacy !== undefined;
  const keys = new Set(known.map(levelKey));
  const { levels, codes } = withMerges(categoriesOf(column, rows), name, study.merge);
  const isKnown = levels.map((level) => keys.has(levelKey(level)));
  const assumed = pooledRare ? ', which counts as the first level' : '';
  codes.forEach((code, row) => {
    if (code < 0) note(row, `${column.name} is missing`);
    else if (!isKnown[code])
      note(row, `${column.name} has the unseen level ${quoted(levels[code])}${assumed}`, pooledRare);
  });
  return { levels, codes };
}

function exposuresIn(column: Column, note: Note): Float64Array {
  const exposures = numbersIn(column, false, note);
  exposures.forEach((exposure, row) => {
    if (exposure <= 0) note(row, `the exposure ${column.name} is not above 0`);
  });
  return exposures;
}

/** An event column has classes too, but they are not what is predicted. */
export const predictsClasses = ({ classes, classNames, study }: Model): boolean =>
  Boolean(classes ?? classNames) && !study.event;

/** The class that a probability stands for, at a threshold of one half. Undefined where there is none. */
export function classOf({ classes, study }: Model, probability: number): string | undefined {
  if (!classes || study.event || Number.isNaN(probability)) return undefined;
  return (probability > 0.5 ? classes.positive : classes.negative).join(' or ') || 'other';
}

export function countUnscored({ values }: Predictions): number {
  return values.reduce((sum, value) => sum + Number(Number.isNaN(value)), 0);
}
