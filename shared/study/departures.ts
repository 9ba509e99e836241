import { levelKey, matchKey, type Column, type Table } from '#shared/data/table.ts';
import { counted, listed } from '#shared/wording.ts';
import { expectedWords, type Expectation } from './codebook.ts';
import { countsOf, firstCodeOf, MOST_CODES, shiftedRun } from './codings.ts';
import { columnsNamed } from './columns.ts';
import { allRows, isNumeral, sortLevels, tallyOf } from './levels.ts';
import { hasClasses } from './options.ts';
import { suggestMapping } from './spellings.ts';
import { inputColumns, MAX_LEVELS, type Study } from './study.ts';
import { outcomeOf, outcomeWords } from './outcome.ts';

/** Where a file is not as the study expects. It quotes cells, and is for that file's holder alone. */
export interface Departure {
  column: string;
  message: string;
  /** Suggested, and to be applied all at once: 1 → 0 may go with 2 → 1. */
  mapping: [from: string, to: string][];
  /** The target seems to be coded otherwise, so that the model would be wrong. */
  miscodesTarget: boolean;
}

/** In widths of the range: how far out most values must lie, and how far a few must lie from all the rest. */
const [SHIFTED, APART] = [0.5, 5];

export function departuresOf(table: Table, study: Study): Departure[] {
  const find = columnsNamed(table);
  const expectations = new Map(study.codebook?.map((expected) => [matchKey(expected.column), expected]));
  return [outcomeOf(study), ...inputColumns(study)].flatMap((name) => {
    const [column, expected] = [find(name), expectations.get(matchKey(name))];
    if (!column) return [];
    const isTarget = name === outcomeOf(study);
    if (expected?.levels) return unknownLevels(column, { ...expected, column: name }, study) ?? [];
    if (isTarget && hasClasses(study)) return noPositive(column, study) ?? [];
    if (!expected?.range) return [];
    return (
      shiftedCodes(table, column, name, expected.range) ??
      farValues(table, column, name, expected.range) ??
      []
    );
  });
}

function mappingOf(own: string[], expected: string[]): Departure['mapping'] {
  return own.length > MAX_LEVELS ? [] : [...suggestMapping(own, expected)];
}

function lacking(levels: readonly string[], known: readonly string[]): string[] {
  const keys = new Set(known.map(levelKey));
  return levels.filter((level) => !keys.has(levelKey(level)));
}

function unknownLevels(column: Column, expected: Expectation, study: Study): Departure | undefined {
  const isTarget = expected.column === outcomeOf(study);
  const { levels = [], partial } = expected;
  const tally = tallyOf([column]);
  const own = sortLevels([...tally.keys()]);
  const unknown = lacking(own, levels);
  if (unknown.length === 0) return undefined;
  const rowsOf = (some: string[]): number => some.reduce((sum, level) => sum + (tally.get(level) ?? 0), 0);
  const mapping = mappingOf(own, levels);
  // Beside the listed levels, others are to be expected of a partial list. In their place they are not.
  const isBeside = lacking(levels, own).length === 0 || (!isTarget && rowsOf(unknown) < rowsOf(own) / 2);
  const isOtherClass = isTarget && levels.length === 1 && own.length === 1;
  if (partial && mapping.length === 0 && (isBeside || isOtherClass)) return undefined;
  return {
    column: expected.column,
    message: `${isTarget ? `The ${outcomeWords(study)}` : `Column "${expected.column}"`} has ${listed(unknown)} in ${counted(rowsOf(unknown), 'row')}, where the codebook expects ${expectedWords(expected)}.`,
    mapping,
    miscodesTarget: isTarget,
  };
}

/** Without a codebook, the values that count as 1 are all there is to go by. */
function noPositive(column: Column, study: Study): Departure | undefined {
  const [target, { positive }] = [outcomeOf(study), study];
  if (positive.length === 0) return undefined;
  const own = sortLevels([...tallyOf([column]).keys()]);
  if (lacking(own, positive).length < own.length) return undefined;
  const mapping = mappingOf(own, positive);
  const isOtherKind = own.length > 0 && own.every(isNumeral) !== positive.every(isNumeral);
  const miscodesTarget = mapping.length > 0 || isOtherKind;
  // A site may well hold one class alone.
  if (own.length < 2 && !miscodesTarget) return undefined;
  const message = `The ${outcomeWords(study)} has ${listed(own)} but never ${listed(positive)}, so every row would count as 0.`;
  return { column: target, message, mapping, miscodesTarget };
}

function shiftedCodes(
  table: Table,
  own: Column,
  column: string,
  [low, high]: [number, number],
): Departure | undefined {
  const counts = own.type === 'numeric' ? countsOf(own, allRows(table.rows), MOST_CODES) : undefined;
  const first = firstCodeOf(counts);
  if (first === undefined || low !== 1 - first || high - low + 1 !== counts?.size) return undefined;
  const shifted = shiftedRun(first, counts.size);
  const message = `Column "${column}" has the codes ${listed(shifted.own)}, where the codebook expects ${low} to ${high}. Check which code means what.`;
  return { column, message, mapping: [...shifted.mapping], miscodesTarget: false };
}

function farValues(
  table: Table,
  own: Column,
  column: string,
  range: [number, number],
): Departure | undefined {
  if (own.type !== 'numeric') return undefined;
  const [low, high] = range;
  const widthsOut = (value: number): number => Math.max(low - value, value - high, 0) / (high - low);
  const distances = own.values.map(widthsOut).filter((distance) => distance >= 0);
  const outside = distances.filter((distance) => distance > SHIFTED).sort();
  const isShifted = outside.length > distances.length / 2;
  // A long tail thins out by degrees, while a code for "missing" stands apart.
  const first = isShifted ? 0 : outside.findIndex((out, i) => out > APART * (1 + (outside[i - 1] ?? 0)));
  if (first < 0) return undefined;
  const row = own.values.findIndex((value) => widthsOut(value) >= outside[first]);
  const advice = isShifted ? 'Check its units.' : 'Check for a slip, or a code for a missing value.';
  return {
    column,
    message: `Column "${column}" has ${counted(outside.length - first, 'value')} far from the codebook’s range of ${expectedWords({ column, range })}, such as ${own.values[row]} in row ${table.lines[row]}. ${advice}`,
    mapping: [],
    miscodesTarget: false,
  };
}
