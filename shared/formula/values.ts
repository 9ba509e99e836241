// What an expression gives for each row, and which of those types may stand where.
import { levelKey } from '#shared/data/table.ts';
import { FormulaError, type Syntax } from './syntax.ts';

/** Two texts are the same if their keys are. */
export interface Level {
  text: string;
  key: string;
}

export const levelOf = (text: string): Level => ({ text, key: levelKey(text) });

/** NaN is missing. A condition is 0 or 1. */
export type NumberAt = (row: number) => number;
export type LevelAt = (row: number) => Level | undefined;

export type Value =
  | { type: 'number' | 'condition'; at: NumberAt }
  /** `isCoded`: a category whose levels may be written as numbers. `order` is that of `cut`. */
  | { type: 'text'; at: LevelAt; isCoded?: boolean; order?: string[] }
  /** Always missing, and fit for any use: `NA`, or a column of unknown type, which is told how it is used. */
  | { type: 'open'; usedAs?(type: 'numeric' | 'text'): void };

export const OPEN: Value = { type: 'open' };

/** A column with no row behind it, for checking types. */
export const blankOf = (type: 'numeric' | 'text' | 'categorical'): Value =>
  type === 'numeric'
    ? { type: 'number', at: () => NaN }
    : { type: 'text', isCoded: type === 'categorical', at: () => undefined };

export function textValue(levels: readonly string[], codes: Int32Array, isCoded = false): Value {
  const keyed = levels.map(levelOf);
  return { type: 'text', isCoded, at: (row) => (codes[row] < 0 ? undefined : keyed[codes[row]]) };
}

/** Since 1970, for a date in quotes such as "2020-04-03". */
function dayOf(tree: Syntax): number | undefined {
  const time = tree.kind === 'text' && /^\d{4}-\d\d-\d\d$/.test(tree.value) ? Date.parse(tree.value) : NaN;
  const isReal =
    tree.kind === 'text' && !Number.isNaN(time) && new Date(time).toISOString().startsWith(tree.value);
  return isReal ? time / 86_400_000 : undefined;
}

export function asNumber(value: Value, tree: Syntax): NumberAt {
  const day = dayOf(tree);
  if (day !== undefined) return () => day;
  if (value.type === 'text') {
    const fault =
      tree.kind === 'column'
        ? `"${tree.name}" is a category, so it cannot be computed with. Compare it by ==, != or %in%.`
        : 'a number belongs here, and this is text. Text is compared by ==, != or %in%, and a column’s name goes in `backticks`.';
    throw new FormulaError(fault, tree);
  }
  if (value.type !== 'open') return value.at;
  value.usedAs?.('numeric');
  return () => NaN;
}

export function asText(value: Value, tree: Syntax): LevelAt {
  if (value.type === 'text') return value.at;
  if (value.type !== 'open') {
    const subject = tree.kind === 'column' ? `"${tree.name}" holds numbers` : 'this is a number';
    throw new FormulaError(
      `${subject}, and text belongs here. Write both as numbers, or both as text in quotes.`,
      tree,
    );
  }
  value.usedAs?.('text');
  return () => undefined;
}
