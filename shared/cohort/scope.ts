// A table's cells as expressions read them.
import { matchKey, type Column, type Derivation, type RowFault, type Table } from '#shared/data/table.ts';
import type { Scope } from '#shared/formula/evaluate.ts';
import { levelOf, textValue, type Level, type Value } from '#shared/formula/values.ts';
import { columnFinder, undoubted, useOf } from '#shared/study/columns.ts';
import { cellAt, isNumeral } from '#shared/study/levels.ts';
import { cohortFunctions } from './functions.ts';

function asText(column: Column): Value {
  if (column.type === 'text')
    return { ...textValue(column.levels, column.codes), ...(column.order && { order: column.order }) };
  const levels = new Map<string | number, Level>();
  return {
    type: 'text',
    at(row) {
      const cell = cellAt(column, row);
      if (cell === undefined) return undefined;
      if (!levels.has(cell)) levels.set(cell, levelOf(String(cell)));
      return levels.get(cell);
    },
  };
}

function asNumbers(column: Column, scope: Scope): Value {
  const fault: RowFault = { column: column.name };
  const numberOf = (word: string): number => (isNumeral(word) ? Number(word) : NaN);
  const checked = (number: number): number => {
    if (Number.isNaN(number)) scope.fault ??= fault;
    return number;
  };
  if (column.type === 'text') {
    const [{ codes }, numbers] = [column, column.levels.map(numberOf)];
    return { type: 'number', at: (row) => (codes[row] < 0 ? NaN : checked(numbers[codes[row]])) };
  }
  const { values, strays, derivation } = column;
  return {
    type: derivation?.isCondition ? 'condition' : 'number',
    at:
      strays.size === 0
        ? (row) => values[row]
        : (row) => (strays.has(row) ? checked(numberOf(strays.get(row)!)) : values[row]),
  };
}

/** A derived cell with no value is at fault again wherever it is read. */
function inheriting(value: Value, faults: Derivation['faults'], scope: Scope): Value {
  if (faults.size === 0 || value.type === 'open') return value;
  const at = (row: number): unknown => {
    scope.fault ??= faults.get(row);
    return value.at(row);
  };
  return { ...value, at } as Value;
}

export function scopeOf(table: Table, types: Derivation['types']): Scope {
  const find = columnFinder(table);
  const typeOf = new Map(types.map(({ name, type }) => [matchKey(name), type]));
  const values = new Map<string, Value>();
  function read(name: string): Value {
    const column = find(name);
    const { derivation } = column;
    const type = typeOf.get(matchKey(name)) ?? column.type;
    if (!derivation) undoubted(column, useOf({ type }));
    const value = type === 'text' ? asText(column) : asNumbers(column, scope);
    return derivation ? inheriting(value, derivation.faults, scope) : value;
  }
  const scope: Scope = {
    cohortFunctions,
    fault: undefined,
    column: ({ name }) => values.get(name) ?? values.set(name, read(name)).get(name)!,
  };
  return scope;
}
