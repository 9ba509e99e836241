import { FormulaError, type Operator, type Syntax } from './syntax.ts';

type Unary = (x: number) => number;
type Binary = (a: number, b: number) => number;

const FUNCTIONS = new Map<string, Unary>([
  ['I', (x) => x],
  ['log', Math.log],
  ['log2', Math.log2],
  ['log10', Math.log10],
  ['log1p', Math.log1p],
  ['sqrt', Math.sqrt],
  ['exp', Math.exp],
  ['abs', Math.abs],
]);

const comparison =
  (holds: (a: number, b: number) => boolean): Binary =>
  (a, b) =>
    Number(holds(a, b));

const OPERATIONS: Partial<Record<Operator, Binary>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '^': (a, b) => a ** b,
  '<': comparison((a, b) => a < b),
  '>': comparison((a, b) => a > b),
  '<=': comparison((a, b) => a <= b),
  '>=': comparison((a, b) => a >= b),
  '==': comparison((a, b) => a === b),
  '!=': comparison((a, b) => a !== b),
};

export const isComparison = (tree: Syntax): boolean =>
  tree.kind === 'operation' && /[<>=]/.test(tree.operator);

export type ColumnUse = Extract<Syntax, { kind: 'column' }>;

/** A number for each row, computed from numeric columns. */
export interface Quantity {
  columns: ColumnUse[];
  /** NaN where a cell is missing or any step leaves the finite numbers, even if a later one would come back. */
  over(cells: (column: string) => Float64Array): (row: number) => number;
}

const finite = (value: number): number => (Number.isFinite(value) ? value : NaN);

function applied(apply: Unary, { columns, over }: Quantity): Quantity {
  return {
    columns,
    over(cells) {
      const operand = over(cells);
      return (row) => finite(apply(operand(row)));
    },
  };
}

function combined(apply: Binary, left: Quantity, right: Quantity): Quantity {
  return {
    columns: [...left.columns, ...right.columns],
    over(cells) {
      const [first, second] = [left.over(cells), right.over(cells)];
      return (row) => {
        const a = first(row);
        const b = second(row);
        return Number.isNaN(a) || Number.isNaN(b) ? NaN : finite(apply(a, b));
      };
    },
  };
}

export function quantityOf(tree: Syntax): Quantity {
  switch (tree.kind) {
    case 'number':
      return { columns: [], over: () => () => tree.value };
    case 'column':
      return {
        columns: [tree],
        over(cells) {
          const values = cells(tree.name);
          return (row) => values[row];
        },
      };
    case 'dot':
      throw new FormulaError('a dot stands for all features, and cannot be computed with.', tree);
    case 'brackets':
      return quantityOf(tree.inner);
    case 'sign':
      return applied((x) => (tree.operator === '-' ? -x : x), quantityOf(tree.operand));
    case 'operation': {
      const apply = OPERATIONS[tree.operator];
      if (!apply) throw new FormulaError(`${tree.operator} has no meaning in arithmetic.`, tree);
      return combined(apply, quantityOf(tree.left), quantityOf(tree.right));
    }
    case 'call': {
      const apply = FUNCTIONS.get(tree.name);
      if (!apply) {
        const known = `${[...FUNCTIONS.keys()].join(', ')} and, around a whole term, factor, ns and offset`;
        const name = { from: tree.from, to: tree.from + tree.name.length };
        if (tree.name === 'strata')
          throw new FormulaError(
            'further strata are not fitted. Each site is a stratum of a Cox model already.',
            name,
          );
        throw new FormulaError(`this function cannot be used here. There are ${known}.`, name);
      }
      return applied(apply, quantityOf(onlyArgument(tree)));
    }
  }
}

export function onlyArgument(call: Extract<Syntax, { kind: 'call' }>): Syntax {
  const [{ name, value }, ...rest] = call.args;
  if (name || rest.length > 0) throw new FormulaError(`${call.name} takes one argument, with no name.`, call);
  return value;
}

export function constantOf(tree: Syntax): number {
  const { columns, over } = quantityOf(tree);
  const value = columns.length === 0 ? over(() => new Float64Array())(0) : NaN;
  if (Number.isNaN(value)) throw new FormulaError('a number belongs here.', tree);
  return value;
}
