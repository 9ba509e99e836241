import { levelKey, type Column, type Table } from '#shared/data/table.ts';
import { LOSSES } from '#shared/optim/losses/index.ts';
import { columnFinder, undoubted } from '#shared/study/columns.ts';
import { allRows, categoriesOf, cellAt, isNumeral } from '#shared/study/levels.ts';
import type { Model } from './model.ts';

export interface Predictions {
  /** For each row the mean response: a probability, a value or a count. NaN where the row has none. */
  values: Float64Array;
  /** By row index: why a row has no prediction, or what was assumed to give it one. */
  notes: Map<number, string>;
  /** For each row, its line in the file. */
  lines: Uint32Array;
}

/** A note stops growing here, in a row that lacks hundreds of cells. */
const LONGEST_NOTE = 200;
const LONGEST_QUOTE = 60;

type Note = (row: number, text: string) => void;

/** Scores each row as the fit did. A row that cannot be scored gets a note, and holds up no other. */
export function predict(model: Model, table: Table): Predictions {
  const { study, features, coefficients } = model;
  const find = columnFinder(table);
  const use = (name: string): Column => undoubted(find(name));
  const notes = new Map<number, string>();
  const note: Note = (row, text) => {
    const earlier = notes.get(row);
    if (earlier === undefined) notes.set(row, text);
    else if (earlier.length < LONGEST_NOTE) notes.set(row, `${earlier}; ${text}`);
    else if (!earlier.endsWith('…')) notes.set(row, `${earlier}; …`);
  };

  // A cell that cannot be used is NaN, which carries through to the row's prediction.
  const sums = new Float64Array(table.rows);
  const squares = new Float64Array(table.rows);
  for (const feature of features) {
    const column = use(feature.name);
    if (feature.type === 'numeric') {
      const [values, coefficient] = [numbersIn(column, feature.fill, note), coefficients[feature.name]];
      for (let row = 0; row < table.rows; row++) {
        sums[row] += coefficient * values[row];
        squares[row] += values[row] * values[row];
      }
    } else {
      const effects = feature.levels.map((level, i) =>
        i === 0 ? 0 : coefficients[`${feature.name}=${level}`],
      );
      levelsIn(column, table.rows, feature.levels, model.privacy !== undefined, note).forEach(
        (level, row) => {
          sums[row] += effects[level] ?? NaN;
          squares[row] += level > 0 ? 1 : 0;
        },
      );
    }
  }

  const offsets = study.exposure === null ? undefined : logExposures(use(study.exposure), note);
  const { mean } = LOSSES[study.loss];
  const values = sums.map((sum, row) => {
    const length = study.normalizeRows ? Math.sqrt(squares[row]) || 1 : 1;
    const value = mean(model.intercept + sum / length + (offsets?.[row] ?? 0));
    if (Number.isFinite(value) && length < Infinity) return value;
    if (!Number.isNaN(value) || !notes.has(row)) note(row, 'the values are too large to give a prediction');
    return NaN;
  });
  return { values, notes, lines: table.lines };
}

const quoted = (cell: string | number): string => `"${String(cell).slice(0, LONGEST_QUOTE)}"`;

function numbersIn(column: Column, fill: number | undefined, note: Note): Float64Array {
  if (column.type === 'numeric' && !column.values.includes(NaN)) return column.values;
  const missing = `${column.name} is missing${fill === undefined ? '' : ', so the pooled mean stands in'}`;
  const { length } = column.type === 'numeric' ? column.values : column.codes;
  return new Float64Array(length).map((_, row) => {
    const cell = cellAt(column, row);
    if (cell === undefined) {
      note(row, missing);
      return fill ?? NaN;
    }
    if (typeof cell === 'number' || (column.type === 'text' && isNumeral(cell))) return Number(cell);
    note(row, `${column.name} is ${quoted(cell)}, not a number`);
    return NaN;
  });
}

/**
 * Each row's index among the model's levels, or -1.
 * @param pooledRare under differential privacy, levels too rare to be named were fitted as the first
 */
function levelsIn(
  column: Column,
  rows: number,
  known: string[],
  pooledRare: boolean,
  note: Note,
): Int32Array {
  const indexOf = new Map(known.map((level, index) => [levelKey(level), index]));
  const { levels, codes } = categoriesOf(column, allRows(rows));
  const indices = levels.map((level) => indexOf.get(levelKey(level)));
  return codes.map((code, row) => {
    const index = indices[code];
    if (index !== undefined) return index;
    if (code < 0) {
      note(row, `${column.name} is missing`);
      return -1;
    }
    const unseen = `${column.name} has the unseen level ${quoted(levels[code])}`;
    note(row, pooledRare ? `${unseen}, which counts as the first level` : unseen);
    return pooledRare ? 0 : -1;
  });
}

function logExposures(column: Column, note: Note): Float64Array {
  return numbersIn(column, undefined, note).map((exposure, row) => {
    if (exposure <= 0) note(row, `the exposure ${column.name} is not above 0`);
    return exposure > 0 ? Math.log(exposure) : NaN;
  });
}

/** The class that a probability stands for, at a threshold of one half. Undefined where there is none. */
export function classOf({ classes }: Model, probability: number): string | undefined {
  if (!classes || Number.isNaN(probability)) return undefined;
  return (probability > 0.5 ? classes.positive : classes.negative).join(' or ') || 'other';
}

export function countUnscored({ values }: Predictions): number {
  return values.reduce((sum, value) => sum + Number(Number.isNaN(value)), 0);
}
