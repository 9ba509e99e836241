// Turns a tree into a function of the row, by R's rules for missing values. Its types are checked on the way.
import type { RowFault } from '#shared/data/table.ts';
import {
  columnsIn,
  CONSTANTS,
  FormulaError,
  type Argument,
  type Call,
  type ColumnUse,
  type Operation,
  type Operator,
  type Syntax,
} from './syntax.ts';
import { asNumber, asText, levelOf, OPEN, type LevelAt, type NumberAt, type Value } from './values.ts';

const MAX_EXTREME_ARGUMENTS = 20;
const MAX_RANGE = 200;

export type Builtin = (call: Call, scope: Scope) => Value;

export interface Scope {
  column(use: ColumnUse): Value;
  /** Functions that only the cohort has. Without them, the rows are those of a model: none has a missing cell. */
  cohortFunctions?: ReadonlyMap<string, Builtin>;
  /** Set when a row's value rests on a step that left the finite numbers, or on a bad cell. Its reader clears it. */
  fault?: Syntax | RowFault;
}

const ARITHMETIC: Partial<Record<Operator, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '^': (a, b) => a ** b,
};

const COMPARISONS: Partial<Record<Operator, (a: number, b: number) => boolean>> = {
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

export const numberAt = (tree: Syntax, scope: Scope): NumberAt => asNumber(evaluate(tree, scope), tree);

function finite(value: number, step: Syntax, scope: Scope): number {
  if (Number.isFinite(value)) return value;
  scope.fault ??= step;
  return NaN;
}

export function onlyArgument(call: Call): Syntax {
  const [{ name, value }, ...rest] = call.args;
  if (name || rest.length > 0) throw new FormulaError(`${call.name} takes one argument, with no name.`, call);
  return value;
}

/** The arguments in the order of `names`: those with a name first, then the rest by position, as in R. */
export function argumentsOf(call: Call, names: readonly string[]): (Syntax | undefined)[] {
  const unnamed = call.args.filter(({ name }) => !name);
  const found = names.map((wanted) => call.args.find(({ name }) => name === wanted) ?? unnamed.shift());
  const extra = call.args.find((argument) => !found.includes(argument));
  if (extra) throw new FormulaError(`${call.name} takes ${names.join(', ')}, and no more.`, extra.value);
  return found.map((argument) => argument?.value);
}

export function switchOf(tree: Syntax | undefined, otherwise: boolean): boolean {
  if (!tree) return otherwise;
  if (!isTruth(tree)) throw new FormulaError('TRUE or FALSE belongs here.', tree);
  return tree.name === 'TRUE';
}

const isTruth = (tree: Syntax): tree is Extract<Syntax, { kind: 'constant' }> =>
  tree.kind === 'constant' && (tree.name === 'TRUE' || tree.name === 'FALSE');

const mathematical =
  (apply: (x: number) => number): Builtin =>
  (call, scope) => {
    const operand = numberAt(onlyArgument(call), scope);
    return {
      type: 'number',
      at(row) {
        const x = operand(row);
        return Number.isNaN(x) ? x : finite(apply(x), call, scope);
      },
    };
  };

export const isNaRm = ({ name }: Argument): boolean => name === 'na.rm';

const extreme =
  (pick: (a: number, b: number) => number): Builtin =>
  (call, scope) => {
    const skipsMissing = switchOf(call.args.find(isNaRm)?.value, false);
    if (skipsMissing && !scope.cohortFunctions) throw needsDeriving('na.rm', call);
    const args = call.args.filter((argument) => !isNaRm(argument));
    if (args.length < 2 || args.length > MAX_EXTREME_ARGUMENTS || args.some(({ name }) => name))
      throw new FormulaError(`${call.name} takes 2 to ${MAX_EXTREME_ARGUMENTS} numbers, and na.rm.`, call);
    const at = args
      .map(({ value }) => numberAt(value, scope))
      .reduce((first, second) => (row) => {
        const a = first(row);
        const b = second(row);
        return skipsMissing && Number.isNaN(a) ? b : skipsMissing && Number.isNaN(b) ? a : pick(a, b);
      });
    return { type: 'number', at };
  };

function ifelse(call: Call, scope: Scope): Value {
  const [test, yes, no] = argumentsOf(call, ['test', 'yes', 'no']);
  if (!test || !yes || !no) throw new FormulaError('write ifelse(condition, if so, if not).', call);
  const testAt = numberAt(test, scope);
  const chosen =
    <T>(first: (row: number) => T, second: (row: number) => T, missing: T) =>
    (row: number): T => {
      const holds = testAt(row);
      return holds ? first(row) : holds === 0 ? second(row) : missing;
    };
  const [a, b] = [evaluate(yes, scope), evaluate(no, scope)];
  if (a.type === 'open' && b.type === 'open') {
    // Each is told once, or a chain of derived columns could double the work at every link.
    const untold = [a, b];
    return { type: 'open', usedAs: (type) => untold.splice(0).forEach((each) => each.usedAs?.(type)) };
  }
  if (a.type === 'text' || b.type === 'text') {
    const order = [...new Set([a, b].flatMap((each) => (each.type === 'text' && each.order) || []))];
    return { type: 'text', order, at: chosen(asText(a, yes), asText(b, no), undefined) };
  }
  const type = a.type === 'number' || b.type === 'number' ? 'number' : 'condition';
  return { type, at: chosen(asNumber(a, yes), asNumber(b, no), NaN) };
}

/** A date is its number of days already. */
const unchanged: Builtin = (call, scope) => ({ type: 'number', at: numberAt(onlyArgument(call), scope) });

const DAYS_IN: Partial<Record<string, number>> = {
  days: 1,
  weeks: 7,
  hours: 1 / 24,
  mins: 1 / 1_440,
  secs: 1 / 86_400,
};

function difftime(call: Call, scope: Scope): Value {
  const [later, earlier, units] = argumentsOf(call, ['time1', 'time2', 'units']);
  const days = units?.kind === 'text' && Object.hasOwn(DAYS_IN, units.value) && DAYS_IN[units.value];
  // Without units, R would choose them by each site's own rows.
  if (!later || !earlier || !days)
    throw new FormulaError('write difftime(exit, entry, units = "days").', call);
  const [to, from] = [numberAt(later, scope), numberAt(earlier, scope)];
  return { type: 'number', at: (row) => (to(row) - from(row)) / days };
}

export const FUNCTIONS = new Map<string, Builtin>([
  ['I', (call, scope) => evaluate(onlyArgument(call), scope)],
  ...(['log', 'log2', 'log10', 'log1p', 'sqrt', 'exp', 'abs'] as const).map(
    (name) => [name, mathematical(Math[name])] as const,
  ),
  ['pmin', extreme(Math.min)],
  ['pmax', extreme(Math.max)],
  ['ifelse', ifelse],
  ['as.numeric', unchanged],
  ['as.Date', unchanged],
  ['difftime', difftime],
]);

const needsDeriving = (what: string, { from, to }: Syntax): FormulaError =>
  new FormulaError(`${what} cannot be used here. Derive a column with it in a plan, and use that.`, {
    from,
    to,
  });

function called(call: Call, scope: Scope): Value {
  const apply = FUNCTIONS.get(call.name) ?? scope.cohortFunctions?.get(call.name);
  if (apply) return apply(call, scope);
  if (call.name === 'is.na' || call.name === 'cut') throw needsDeriving(call.name, call);
  const name = { from: call.from, to: call.from + call.name.length };
  if (call.name === 'c') throw new FormulaError('a list cannot be used here. It goes after %in%.', name);
  const known = `${[...FUNCTIONS.keys()].join(', ')} and, around a whole term, factor, cut, ns, poly, scale and offset`;
  throw new FormulaError(`this function cannot be used here. There are ${known}.`, name);
}

/** One side settles it even if the other is missing or has no value, as in `x > 0 & log(x) < 2`. */
function logical({ operator, left, right }: Operation, scope: Scope): NumberAt {
  const [first, second] = [numberAt(left, scope), numberAt(right, scope)];
  const settled = Number(operator === '|');
  return (row) => {
    const before = scope.fault;
    const a = Math.abs(Math.sign(first(row)));
    const after = scope.fault;
    if (a === settled && after === before) return settled;
    scope.fault = before;
    const b = Math.abs(Math.sign(second(row)));
    if (b === settled && scope.fault === before) return settled;
    scope.fault ??= after;
    return a === settled || b === settled ? settled : Number.isNaN(a) ? a : b;
  };
}

/** The stated values of `c(1, 2)`, of `1:2`, or of one alone. */
export function listOf(tree: Syntax): Syntax[] {
  if (tree.kind === 'brackets') return listOf(tree.inner);
  if (tree.kind === 'call' && tree.name === 'c') return tree.args.flatMap(({ value }) => listOf(value));
  if (tree.kind === 'operation' && tree.operator === ':') {
    const [low, high] = [tree.left, tree.right].map(constantOf);
    if (!(low <= high && high - low < MAX_RANGE))
      throw new FormulaError(`a range rises, and has at most ${MAX_RANGE} numbers.`, tree);
    const { from, to } = tree;
    return Array.from({ length: high - low + 1 }, (_, k) => ({ kind: 'number', value: low + k, from, to }));
  }
  const [column] = columnsIn(tree);
  if (column) throw new FormulaError('stated values belong here, with text in quotes.', column);
  return [tree];
}

/** One side of a comparison with text. TRUE is a level too, and so is a number beside a category of codes. */
function levelAt(value: Value, tree: Syntax, other: Value): LevelAt {
  const isCode = value.type === 'number' && other.type === 'text' && other.isCoded && !columnsIn(tree)[0];
  if (!isCode && !isTruth(tree)) return asText(value, tree);
  const level = levelOf(isTruth(tree) ? tree.name : String(constantOf(tree)));
  return () => level;
}

function membership({ left, right }: Operation, scope: Scope): NumberAt {
  const value = evaluate(left, scope);
  const items = listOf(right).map((tree) => ({ tree, item: evaluate(tree, scope) }));
  if (value.type === 'text' || items.some(({ item }) => item.type === 'text')) {
    const at = asText(value, left);
    const keys = new Set(items.map(({ tree, item }) => levelAt(item, tree, value)(0)?.key));
    return (row) => Number(keys.has(at(row)?.key));
  }
  const at = asNumber(value, left);
  const numbers = new Set(items.map(({ tree, item }) => asNumber(item, tree)(0)));
  return (row) => Number(numbers.has(at(row)));
}

function operated(tree: Operation, scope: Scope): Value {
  const { operator, left, right } = tree;
  if (operator === '&' || operator === '|') return { type: 'condition', at: logical(tree, scope) };
  if (operator === '%in%') return { type: 'condition', at: membership(tree, scope) };
  const [compute, holds] = [ARITHMETIC[operator], COMPARISONS[operator]];
  if (!compute && !holds) throw new FormulaError(`${operator} has no meaning in arithmetic.`, tree);
  const [x, y] = [evaluate(left, scope), evaluate(right, scope)];
  if (operator === '==' || operator === '!=') {
    if (x.type === 'text' || y.type === 'text') {
      const [first, second] = [levelAt(x, left, y), levelAt(y, right, x)];
      const at: NumberAt = (row) => {
        const a = first(row);
        const b = second(row);
        return a && b ? Number((a.key === b.key) === (operator === '==')) : NaN;
      };
      return { type: 'condition', at };
    }
    // Nothing here says whether a column of unknown type holds numbers or text.
    const saysNothing = (value: Value, side: Syntax): boolean => value.type === 'open' || isTruth(side);
    if (saysNothing(x, left) && saysNothing(y, right) && (x.type === 'open' || y.type === 'open'))
      return { type: 'condition', at: () => NaN };
  }
  const [first, second] = [asNumber(x, left), asNumber(y, right)];
  return {
    type: holds ? 'condition' : 'number',
    at(row) {
      const a = first(row);
      const b = second(row);
      if (Number.isNaN(a) || Number.isNaN(b)) return NaN;
      return holds ? Number(holds(a, b)) : finite(compute!(a, b), tree, scope);
    },
  };
}

export function evaluate(tree: Syntax, scope: Scope): Value {
  switch (tree.kind) {
    case 'number':
      return { type: 'number', at: () => tree.value };
    case 'text': {
      const level = levelOf(tree.value);
      return { type: 'text', at: () => level };
    }
    case 'constant': {
      if (tree.name === 'NA' && !scope.cohortFunctions) throw needsDeriving('NA', tree);
      const value = CONSTANTS[tree.name];
      return tree.name === 'NA' ? OPEN : { type: isTruth(tree) ? 'condition' : 'number', at: () => value };
    }
    case 'column':
      return scope.column(tree);
    case 'dot':
      throw new FormulaError('a dot stands for all features, and cannot be computed with.', tree);
    case 'brackets':
      return evaluate(tree.inner, scope);
    case 'sign': {
      const at = numberAt(tree.operand, scope);
      if (tree.operator === '!') return { type: 'condition', at: (row) => 1 - Math.abs(Math.sign(at(row))) };
      return { type: 'number', at: tree.operator === '-' ? (row) => -at(row) : at };
    }
    case 'operation':
      return operated(tree, scope);
    case 'call':
      return called(tree, scope);
  }
}

/** A stated number, which may be infinite. */
export function boundOf(tree: Syntax): number {
  const value = columnsIn(tree).length === 0 ? numberAt(tree, { column: () => OPEN })(0) : NaN;
  if (Number.isNaN(value)) throw new FormulaError('a number belongs here.', tree);
  return value;
}

export function constantOf(tree: Syntax): number {
  const value = boundOf(tree);
  if (!Number.isFinite(value)) throw new FormulaError('a finite number belongs here.', tree);
  return value;
}
