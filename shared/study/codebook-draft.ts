import { levelKey, type Column, type Table } from '#shared/data/table.ts';
import type { Codebook, Expectation } from './codebook.ts';
import { columnsNamed } from './columns.ts';
import { sortLevels, tallyOf } from './levels.ts';
import { hasClasses } from './options.ts';
import { inputColumns, MAX_LEVELS, MAX_NAME_LENGTH, type Study } from './study.ts';
import { outcomeOf } from './outcome.ts';

/** A level is named, and a range's end is placed, only with this many rows behind it. */
export const LEAST_ROWS = 5;
const LEAST_ROWS_FOR_RANGE = 4 * LEAST_ROWS;

/** What these tables lead one to expect of the study's columns, with nothing that rests on a few rows. */
export function draftCodebook(tables: readonly Table[], study: Study, namesRare = false): Codebook {
  const finders = tables.map(columnsNamed);
  const categories = new Set(study.features.flatMap(({ name, type }) => (type === 'numeric' ? [] : name)));
  return [outcomeOf(study), ...inputColumns(study)].flatMap((column): Codebook => {
    const columns = finders.flatMap((find) => find(column) ?? []);
    const { levels, range } = columns[0]?.declared ?? {};
    if (levels ?? range) return [{ column, ...(levels ? { levels } : { range }) }];
    const isClass = column === outcomeOf(study) && hasClasses(study);
    const expected =
      isClass || categories.has(column)
        ? levelsOf(columns, namesRare ? 1 : LEAST_ROWS, isClass ? study.positive : [])
        : (codesOf(columns) ?? rangeOf(columns));
    return expected ? [{ column, ...expected }] : [];
  });
}

type Expected = Omit<Expectation, 'column'> | undefined;

/** @param named levels that the study names anyway */
function levelsOf(columns: readonly Column[], leastRows: number, named: readonly string[]): Expected {
  const tally = tallyOf(columns);
  const common = [...tally].flatMap(([level, rows]) =>
    rows >= leastRows && level.length <= MAX_NAME_LENGTH ? level : [],
  );
  const byKey = new Map([...named, ...common].map((level) => [levelKey(level), level]));
  if (byKey.size === 0 || byKey.size > MAX_LEVELS) return undefined;
  const partial = byKey.size < 2 || [...tally.keys()].some((level) => !byKey.has(levelKey(level)));
  return { levels: sortLevels([...byKey.values()]), ...(partial && { partial }) };
}

/** Two numbers are a coding, such as 0/1, which a range would not tell from 1/2. */
function codesOf(columns: readonly Column[]): Expected {
  const seen = new Set<number>();
  for (const value of numbersIn(columns)) if (seen.add(value).size > 2) return undefined;
  const expected = levelsOf(columns, LEAST_ROWS, []);
  return expected?.levels?.length === 2 && !expected.partial ? expected : undefined;
}

/** Passes over the outermost rows, then rounds outwards to the leading digit of the width. */
function rangeOf(columns: readonly Column[]): Expected {
  const sorted = Float64Array.from(numbersIn(columns)).sort();
  if (sorted.length < LEAST_ROWS_FOR_RANGE) return undefined;
  const [low, high] = [sorted[LEAST_ROWS - 1], sorted[sorted.length - LEAST_ROWS]];
  const step = 10 ** Math.floor(Math.log10(high - low));
  const [from, to] = [Math.floor(low / step), Math.ceil(high / step)].map((steps) =>
    Number((steps * step).toPrecision(15)),
  );
  return from < to ? { range: [from, to] } : undefined;
}

function* numbersIn(columns: readonly Column[]): Generator<number> {
  for (const column of columns) {
    if (column.type === 'numeric') for (const value of column.values) if (!Number.isNaN(value)) yield value;
  }
}
