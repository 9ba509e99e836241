// What the tables at hand show of each column: whether it suits a study, its type, and its classes.
import { isBinary } from '#shared/data/declared.ts';
import { count } from '#shared/data/limits.ts';
import { matchKey, type Column, type Table } from '#shared/data/table.ts';
import { InputError, type Remedy } from '#shared/errors.ts';
import { columnFinder, isEmpty } from './columns.ts';
import { allRows, categoriesOf, distinctLevels } from './levels.ts';
import { MAX_LEVELS } from './options.ts';
import { suggestMapping } from './spellings.ts';
import type { Feature } from './study.ts';

/** One column of the study, at each site that has it. */
export type Sightings = { table: Table; column: Column }[];

const UNSUITABLE = {
  identifier: 'an identifier',
  date: 'a date or time',
  'free text': 'free text',
  'numbers with a unit': 'numbers with a unit, which belongs in the header',
  'duplicate name': 'one of several columns with a duplicate name',
};

const TOO_MANY_LEVELS = `has more than the ${count(MAX_LEVELS)} levels that a category can have`;

/** Its values group the rows, as an identifier's do not. The last level may stand for all that were not kept. */
function isVastCategory(column: Column): boolean {
  if (column.type !== 'text' || column.levels.length <= MAX_LEVELS) return false;
  if (column.unsuitable !== 'identifier' && column.unsuitable !== 'free text') return false;
  const last = column.levels.length - 1;
  return column.codes.reduce((rows, code) => rows + Number(code >= 0 && code < last), 0) >= 2 * last;
}

export function sightingsOf(tables: readonly Table[]): Map<string, Sightings> {
  const seen = new Map<string, Sightings>();
  for (const table of tables) {
    for (const column of table.columns) {
      const key = matchKey(column.name);
      seen.set(key, [...(seen.get(key) ?? []), { table, column }]);
    }
  }
  return seen;
}

export function reasonToLeaveOut(sightings: Sightings): string | undefined {
  if (sightings.every(({ column }) => isEmpty(column))) return 'it is empty';
  // The site with the most rows is the best judge: a handful of rows can look like anything.
  const filled = sightings.filter(({ column }) => !isEmpty(column));
  const judged = filled.reduce((a, b) => (b.table.rows > a.table.rows ? b : a)).column;
  if (isVastCategory(judged)) return `it ${TOO_MANY_LEVELS}`;
  const { unsuitable } = judged;
  // A name that some file has only once is a feature, which the others must settle.
  if (unsuitable === 'duplicate name' && filled.some(({ column }) => column.unsuitable !== unsuitable))
    return undefined;
  return unsuitable && `it looks like ${UNSUITABLE[unsuitable]}`;
}

export function typeOf(sightings: Sightings): Feature['type'] {
  const text = sightings.find(({ column }) => column.type === 'text');
  if (!text) return 'numeric';
  const { name, unsuitable } = text.column;
  const numeric = sightings.find(({ column }) => column.type === 'numeric' && !isEmpty(column));
  if (numeric) {
    throw InputError.remedied(
      `Column "${name}" holds numbers in ${numeric.table.name} but text in ${text.table.name}. Make the files agree, declare a missing-value code, or declare the column categorical.`,
      ...recodeOf(numeric, text),
      { reading: 'na' },
      { setting: 'categorical', column: name },
    );
  }
  if (isVastCategory(text.column))
    throw new InputError(
      `Column "${name}" of ${text.table.name} ${TOO_MANY_LEVELS}. Leave it out, or group its values.`,
    );
  if (unsuitable && unsuitable !== 'duplicate name') {
    throw new InputError(
      `Column "${name}" of ${text.table.name} looks like ${UNSUITABLE[unsuitable]}, and would give a term for each value. Leave it out, or declare it categorical if you mean that.`,
    );
  }
  return 'text';
}

function recodeOf(...sightings: Sightings): Remedy[] {
  const [own, expected] = sightings.map(
    ({ table, column }) => categoriesOf(column, allRows(table.rows)).levels,
  );
  const [{ table, column }] = sightings;
  const mapping = [...suggestMapping(own, expected)];
  return mapping.length > 0 ? [{ reading: 'recode', file: table.name, column: column.name, mapping }] : [];
}

export function classesOf(tables: readonly Table[], target: string): string[] {
  const levels = tables.flatMap((table) => {
    const column = columnFinder(table)(target);
    const numbers = column.type === 'numeric' ? { ...column, strays: new Map() } : column;
    return categoriesOf(numbers, allRows(table.rows)).levels;
  });
  return distinctLevels(levels);
}

/** For a target without cells. To guess would fit a yes or no by least squares, and say nothing. */
export function isDeclaredBinary([{ column }]: Sightings): boolean {
  if (column.declared?.type || isBinary(column)) return isBinary(column);
  throw InputError.remedied(
    `Without rows it cannot be told whether "${column.name}" is a yes or no. Say which loss to use.`,
    { setting: 'loss' },
  );
}

const LONGEST_LABEL = 80;

/** A statistical file's words for a column, cut to what a table can hold. */
export function labelOf(columns: readonly { name: string; label?: string }[]): { label?: string } {
  const { label = '' } =
    columns.find((each) => each.label && matchKey(each.label) !== matchKey(each.name)) ?? {};
  return label
    ? { label: label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label }
    : {};
}
