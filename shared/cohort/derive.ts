import { isPacked, PACKED } from '#shared/data/dates/packed.ts';
import { matchKey, type Column, type Derivation, type Table, type TextColumn } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { evaluate } from '#shared/formula/evaluate.ts';
import { columnsIn, nodesOf, operandsOf, type Syntax } from '#shared/formula/syntax.ts';
import { asNumber, type LevelAt } from '#shared/formula/values.ts';
import { write } from '#shared/formula/write.ts';
import { columnFinder } from '#shared/study/columns.ts';
import type { Cohort } from './cohort.ts';
import { faultTaker, withDoubt } from './faults.ts';
import { parserOf } from './parse.ts';
import { scopeOf } from './scope.ts';

/** A table that is read row by row keeps every spelling, so that no row decides how another's is named. */
function levelsOf(rows: number, at: LevelAt, isPrivate: boolean): Pick<TextColumn, 'levels' | 'codes'> {
  const [levels, codes, known] = [
    new Array<string>(),
    new Int32Array(rows).fill(-1),
    new Map<string, number>(),
  ];
  for (let row = 0; row < rows; row++) {
    const level = at(row);
    if (!level?.key) continue;
    const key = isPrivate ? level.text : level.key;
    if (!known.has(key)) known.set(key, levels.push(level.text) - 1);
    codes[row] = known.get(key)!;
  }
  return { levels, codes };
}

function refusePackedSums(table: Table, tree: Syntax): void {
  const summands = nodesOf(tree)
    .flatMap((node) => (node.kind === 'operation' && '+-'.includes(node.operator) ? operandsOf(node) : []))
    .filter((operand) => nodesOf(operand).every(({ kind }) => kind !== 'operation'));
  const find = columnFinder(table);
  const packed = summands.flatMap(columnsIn).find(({ name }) => isPacked(find(name)));
  if (!packed) return;
  const fault = `"${packed.name}" ${PACKED.message}`;
  throw new InputError(`${table.name}: ${fault}`, fault, PACKED.remedies);
}

function derived(
  table: Table,
  name: string,
  tree: Syntax,
  types: Cohort['types'],
  isPrivate: boolean,
): Column {
  const scope = scopeOf(table, types);
  const value = evaluate(tree, scope);
  if (!isPrivate) refusePackedSums(table, tree);
  const takeFault = faultTaker(scope, tree, `derive "${name}"`);
  const derivation: Derivation = {
    expression: write(tree),
    types,
    isCondition: value.type === 'condition',
    faults: new Map(),
  };
  const unlessFaulty = <T>(row: number, cell: T, missing: T): T => {
    const fault = takeFault();
    if (!fault || isPrivate) return cell;
    derivation.faults.set(row, fault);
    return missing;
  };
  if (value.type === 'text') {
    const cells = levelsOf(table.rows, (row) => unlessFaulty(row, value.at(row), undefined), isPrivate);
    return { name, type: 'text', ...cells, order: value.order, derivation };
  }
  const [at, values] = [asNumber(value, tree), new Float64Array(table.rows)];
  for (let row = 0; row < table.rows; row++) {
    const cell = at(row);
    const isInfinite = Math.abs(cell) === Infinity;
    if (isInfinite) scope.fault ??= tree;
    values[row] = unlessFaulty(row, isInfinite ? NaN : cell, NaN);
  }
  return { name, type: 'numeric', values, strays: new Map(), derivation };
}

/** The table with the cohort's columns after its own. One that only this site has by such a name gives way. */
export function withDerived(table: Table, cohort: Cohort, isPrivate: boolean): Table {
  const parse = parserOf(cohort);
  return cohort.derive.reduce((sofar, { name, expression }) => {
    const column = withDoubt(sofar, derived(sofar, name, parse(expression), cohort.types, isPrivate));
    const others = sofar.columns.filter((other) => matchKey(other.name) !== matchKey(name));
    return { ...sofar, columns: [...others, column], origin: table.origin ?? table };
  }, table);
}
