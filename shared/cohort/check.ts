// Refuses a cohort's expressions before any row is read, and says which one is at fault.
import { matchKey } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { evaluate, FUNCTIONS, type Scope } from '#shared/formula/evaluate.ts';
import { thresholdsOf } from '#shared/formula/parts.ts';
import {
  columnsIn,
  FormulaError,
  isComparison,
  isCondition,
  nodesOf,
  parseSyntax,
  type ColumnUse,
  type Syntax,
} from '#shared/formula/syntax.ts';
import { blankOf, type Value } from '#shared/formula/values.ts';
import { suggestion } from '#shared/study/columns.ts';
import { MAX_NAME_LENGTH } from '#shared/study/option.ts';
import { MAX_COLUMNS_READ, MAX_DERIVED, MAX_EXPRESSION_LENGTH, MAX_STEPS, type Cohort } from './cohort.ts';
import { cohortFunctions } from './functions.ts';

/** Of all expressions together, which bounds the time that a peer's plan can take. */
const MAX_TOTAL_LENGTH = 50_000;
/** In derived columns. The guards count the rows between any two that read one column. */
const MAX_CONDITIONS = 1_000;
const KNOWN_FUNCTIONS = [...FUNCTIONS.keys(), ...cohortFunctions.keys()];

type Steps = Pick<Cohort, 'derive' | 'include'>;

/** An expression, with the words that name it in a message. Only a derived column has a name. */
export interface Parsed {
  subject: string;
  expression: string;
  name?: string;
  tree: Syntax;
}

export function within<T>({ subject, expression }: Omit<Parsed, 'tree'>, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    throw new InputError(new FormulaError(error.fault, error.place, expression, subject).message);
  }
}

function checkLimit(count: number, most: number, what: string): void {
  if (count > most) throw new InputError(`The plan has ${count} ${what}, and the limit is ${most}.`);
}

function checkNode(node: Syntax): void {
  if (node.kind === 'call' && node.name !== 'c' && !KNOWN_FUNCTIONS.includes(node.name)) {
    const nearest = suggestion(node.name, KNOWN_FUNCTIONS);
    const advice = nearest.endsWith('?') ? nearest : `There are ${KNOWN_FUNCTIONS.join(', ')}.`;
    throw new FormulaError(`there is no function "${node.name}". ${advice}`, node);
  }
  if (node.kind !== 'operation' || !isComparison(node)) return;
  if (isComparison(node.left))
    throw new FormulaError('join two comparisons with &, as in 1 < x & x < 5.', node);
  if ([node.left, node.right].some((side) => side.kind === 'constant' && side.name === 'NA'))
    throw new FormulaError('a comparison with NA is always missing. Write is.na(x).', node);
}

/**
 * Every expression in the order of evaluation, with its names resolved.
 * @param own the spelling of a column of the file, if there is one by that name
 * @param known the file's columns, for advice
 */
export function parseSteps(
  { derive, include }: Steps,
  filters: readonly string[],
  own: (name: string) => string | undefined,
  known: readonly string[],
): Parsed[] {
  checkLimit(derive.length, MAX_DERIVED, 'derived columns');
  checkLimit(include.length, MAX_STEPS, 'steps of include');
  const steps: Omit<Parsed, 'tree'>[] = [
    ...derive.map((step) => ({ ...step, subject: `In derive "${step.name.slice(0, MAX_NAME_LENGTH)}"` })),
    ...include.map((expression, at) => ({ expression, subject: `In include step ${at + 1}` })),
    ...[...new Set(filters)].map((expression) => ({
      expression,
      subject: `In where "${expression.slice(0, 60)}"`,
    })),
  ];
  const length = steps.reduce((sum, { expression }) => sum + expression.length, 0);
  checkLimit(length, MAX_TOTAL_LENGTH, 'characters of expressions');

  const defined = new Map<string, string>();
  const derived = new Set(derive.map(({ name }) => matchKey(name)));
  function nameOf(name: string): string {
    const found = defined.get(matchKey(name)) ?? (derived.has(matchKey(name)) ? undefined : own(name));
    if (found !== undefined) return found;
    if (derived.has(matchKey(name)))
      throw new InputError(`"${name}" is used before it is derived. A column may use only those above it.`);
    throw new InputError(
      `the file has no column "${name}". ${suggestion(name, [...known, ...defined.values()])}`,
    );
  }

  return steps.map((step) => {
    const { subject, expression, name } = step;
    const fault =
      (expression.length > MAX_EXPRESSION_LENGTH &&
        `an expression has at most ${MAX_EXPRESSION_LENGTH} characters.`) ||
      (name !== undefined &&
        (((!matchKey(name) || name !== name.trim() || name.length > MAX_NAME_LENGTH) &&
          `a name has 1 to ${MAX_NAME_LENGTH} characters, with no space around them.`) ||
          (defined.has(matchKey(name)) && 'a column of that name is derived already.') ||
          (known.some((column) => matchKey(column) === matchKey(name)) &&
            'the file has a column of that name already. Choose another name.')));
    if (fault) throw new InputError(`${subject}: ${fault}`);
    return within(step, () => {
      const tree = parseSyntax(expression, nameOf, false);
      nodesOf(tree).forEach(checkNode);
      if (name !== undefined) defined.set(matchKey(name), name);
      return { ...step, tree };
    });
  });
}

/** The value of each step, with no row behind it. Refuses types that do not go together. */
export function valuesOf(steps: readonly Parsed[], own: (use: ColumnUse, step: Parsed) => Value): Value[] {
  const derived = new Map<string, Value>();
  return steps.map((step) =>
    within(step, () => {
      const scope: Scope = { cohortFunctions, column: (use) => derived.get(use.name) ?? own(use, step) };
      const value = evaluate(step.tree, scope);
      if (value.type !== 'open' && columnsIn(step.tree).length === 0) {
        const constant = value.at(0);
        if (scope.fault || constant === Infinity || constant === -Infinity)
          throw new FormulaError('this has no finite value.', step.tree);
      }
      if (step.name !== undefined) derived.set(step.name, value);
      return value;
    }),
  );
}

/** For a cohort from anywhere. `filters` are the `where` expressions of its analyses. */
export function checkCohort(cohort: Cohort, filters: readonly string[]): void {
  checkLimit(cohort.types.length, MAX_COLUMNS_READ, 'columns in expressions');
  const types = new Map(cohort.types.map((column) => [matchKey(column.name), column]));
  if (types.size < cohort.types.length) throw new InputError('The plan gives the type of a column twice.');
  const known = cohort.types.map(({ name }) => name);
  const steps = parseSteps(cohort, filters, (name) => types.get(matchKey(name))?.name, known);
  valuesOf(steps, ({ name }) => blankOf(types.get(matchKey(name))!.type)).forEach(({ type }, at) => {
    const { subject, name } = steps[at];
    if (name === undefined && type !== 'condition')
      throw new InputError(
        `${subject}: this is no condition. Compare it with something, as in age >= 18 or sex == "f".`,
      );
  });
  const nodes = steps.slice(0, cohort.derive.length).flatMap(({ tree }) => nodesOf(tree));
  const conditions = nodes.reduce(
    (sum, node) => sum + Number(isCondition(node)) + thresholdsOf(node).length,
    0,
  );
  checkLimit(conditions, MAX_CONDITIONS, 'conditions and breaks in its derived columns');
}
