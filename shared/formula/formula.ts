import { constantOf } from './evaluate.ts';
import { FormulaError, parseSyntax, quoting, type ColumnUse, type Place, type Syntax } from './syntax.ts';
import { variableOf, type Variable } from './variables.ts';

const MAX_FORMULA_TERMS = 2_000;
const MAX_ORDER = 6;
/** Terms formed on the way, which bounds the time that a peer's formula can take. */
const MAX_WORK = 200_000;

/** The right side of a formula, multiplied out as R's `terms` does. */
export interface RightSide {
  /** Each a product of variables. Main effects come first, then pairs, and so on. */
  terms: Variable[][];
  offsets: Extract<Variable, { quantity: unknown }>[];
  intercept: boolean;
}

export interface Formula extends RightSide {
  response?: Syntax;
}

export function sidesOf(tree: Syntax): { response?: Syntax; right: Syntax } {
  if (tree.kind !== 'operation' || tree.operator !== '~') return { right: tree };
  if (tree.left.kind === 'operation' && tree.left.operator === '~')
    throw new FormulaError('a formula has one ~.', { from: tree.left.to, to: tree.to });
  return { response: tree.left, right: tree.right };
}

/**
 * @param all the columns that a dot stands for
 * @param terms the text without its groupings
 */
export function parseFormula(
  text: string,
  all?: readonly string[],
  nameOf?: (name: string) => string,
  terms = text,
): Formula {
  return quoting(text, () => {
    const { response, right } = sidesOf(parseSyntax(terms, nameOf));
    return { response, ...expand(right, all) };
  });
}

/** Each variable of the terms once, then the offsets. */
export const variablesOf = ({ terms, offsets }: RightSide): Variable[] => [
  ...new Set(terms.flat()),
  ...offsets,
];

/** Terms by the sorted numbers of their variables. */
type TermSet = Map<string, number[]>;

function expand(tree: Syntax, all?: readonly string[]): RightSide {
  const variables: Variable[] = [];
  const numbers = new Map<string, number>();
  let [intercept, work] = [true, 0];

  function add(set: TermSet, terms: Iterable<number[]>, place: Place): TermSet {
    for (const factors of terms) {
      const term = [...new Set(factors)].sort((a, b) => a - b);
      set.set(term.join(), term);
      if (term.length > MAX_ORDER)
        throw new FormulaError(`an interaction joins at most ${MAX_ORDER} variables.`, place);
      if (set.size > MAX_FORMULA_TERMS || ++work > MAX_WORK)
        throw new FormulaError(`this makes too many terms. The limit is ${MAX_FORMULA_TERMS}.`, place);
    }
    return set;
  }

  function* pairs(left: TermSet, right: TermSet): Iterable<number[]> {
    for (const first of left.values()) for (const second of right.values()) yield [...first, ...second];
  }

  function numberOf(variable: Variable): number[] {
    const key = `${variable.kind} ${variable.label}`;
    const number = numbers.get(key) ?? variables.push(variable) - 1;
    numbers.set(key, number);
    return [number];
  }

  /** @param adds whether the part is added or taken away, which decides what a 0 or 1 in it means */
  function termsOf(part: Syntax, adds: boolean): TermSet {
    const made = (terms: Iterable<number[]>): TermSet => add(new Map(), terms, part);
    switch (part.kind) {
      case 'text':
      case 'constant':
      case 'number':
        if (part.kind !== 'number' || (part.value !== 0 && part.value !== 1)) {
          const advice = 'Put arithmetic in I(…), and a column whose name is a number in `backticks`.';
          throw new FormulaError(`a number is no term. ${advice}`, part);
        }
        intercept = adds === (part.value === 1);
        return new Map();
      case 'dot': {
        if (!all) throw new FormulaError('a study must name its columns, and not leave them to a dot.', part);
        const uses = all.map((name): ColumnUse => ({ ...part, kind: 'column', name }));
        return made(uses.map((use) => numberOf(variableOf(use))));
      }
      case 'column':
      case 'call':
        return made([numberOf(variableOf(part))]);
      case 'brackets':
        return termsOf(part.inner, adds);
      case 'sign': {
        const terms = termsOf(part.operand, adds === (part.operator === '+'));
        return part.operator === '+' ? terms : new Map();
      }
      case 'operation':
        return operate(part, termsOf(part.left, adds), adds);
    }
  }

  function operate(part: Extract<Syntax, { kind: 'operation' }>, left: TermSet, adds: boolean): TermSet {
    const { operator } = part;
    if (operator === '^') return crossed(left, part);
    const right = termsOf(part.right, adds === (operator !== '-'));
    if (operator === '+') return add(left, right.values(), part);
    if (operator === '-') {
      for (const key of right.keys()) left.delete(key);
      return left;
    }
    if (left.size === 0 || right.size === 0 || !':*/'.includes(operator))
      throw new FormulaError('this is no term. Put arithmetic and comparisons in I(…).', part);
    if (operator === ':') return add(new Map(), pairs(left, right), part);
    if (operator === '*') return add(add(new Map(left), right.values(), part), pairs(left, right), part);
    return add(left, pairs(add(new Map(), [[...left.values()].flat()], part), right), part);
  }

  function crossed(terms: TermSet, part: Extract<Syntax, { kind: 'operation' }>): TermSet {
    const order = constantOf(part.right);
    // R would take x^2 for x, which nobody means.
    if (terms.size < 2) throw new FormulaError('for a power, put this in I(…).', part);
    if (!Number.isInteger(order) || order < 1 || order > MAX_ORDER)
      throw new FormulaError(
        `the order of interactions is a whole number from 1 to ${MAX_ORDER}.`,
        part.right,
      );
    let result = terms;
    for (let k = 1; k < order; k++) result = add(new Map(), pairs(terms, result), part);
    return result;
  }

  const found = [...termsOf(tree, true).values()].map((term) => term.map((number) => variables[number]));
  const joined = found.find((term) => term.length > 1 && term.some(({ kind }) => kind === 'offset'));
  if (joined) {
    const [offset] = joined.filter(({ kind }) => kind === 'offset');
    throw new FormulaError('an offset cannot be part of an interaction.', offset.place);
  }
  return {
    terms: found.filter(([{ kind }]) => kind !== 'offset').sort((a, b) => a.length - b.length),
    offsets: found.flatMap(([first]) => (first.kind === 'offset' ? [first] : [])),
    intercept,
  };
}
