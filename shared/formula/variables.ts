import { constantOf, onlyArgument } from './evaluate.ts';
import { isGrouping } from './groupings.ts';
import { polynomial, polynomialOf, type PolynomialRequest } from './polynomial.ts';
import { quantityOf, type Quantity } from './quantity.ts';
import { naturalSpline } from './spline.ts';
import {
  columnsIn,
  FormulaError,
  isCondition,
  type Call,
  type ColumnUse,
  type Place,
  type Syntax,
} from './syntax.ts';
import { write, writeName } from './write.ts';

export const MAX_KNOTS = 20;

/** What a formula says of a natural spline. What it leaves open comes from the pooled rows. */
export interface SplineRequest {
  /** The inner knots, or their number. */
  knots: number[] | number;
  boundary?: [number, number];
}

/** One factor of a term. `label` is its name in the model, `text` that in a formula, and `columns` are those that it reads. */
export type Variable = { label: string; text: string; place: Place; columns: ColumnUse[] } &
  /** `inline`: it reads one column, which is computed by this expression and named after it. */
  (
    | { kind: 'column' | 'factor'; inline?: Syntax }
    /** `isLogical`: R takes it for a category of FALSE and TRUE. */
    | { kind: 'number' | 'offset'; tree: Syntax; quantity: Quantity; isLogical?: boolean }
    | { kind: 'polynomial'; tree: Syntax; quantity: Quantity; argument: string; request: PolynomialRequest }
    | { kind: 'spline'; tree: Syntax; quantity: Quantity; argument: string; request: SplineRequest }
  );

/** One that gives several numbers for its argument, by constants that the sites agree on. */
export type Basis = Extract<Variable, { request: unknown }>;

/** How many numbers it gives for a row, unless it is a category. */
export function widthOf(variable: Variable): number {
  if (variable.kind !== 'spline') return variable.kind === 'polynomial' ? variable.request.degree : 1;
  const { knots } = variable.request;
  return 1 + (typeof knots === 'number' ? knots : knots.length);
}

export const basisOf = (variable: Basis, constants: readonly number[] = []): ((x: number) => Float64Array) =>
  variable.kind === 'spline' ? naturalSpline(constants) : polynomial(variable.request, constants);

/** Stands for the column that an expression computes. */
export function inlineUse(tree: Syntax): ColumnUse {
  if (columnsIn(tree).length === 0) throw new FormulaError('this uses no column.', tree);
  return { kind: 'column', name: write(tree), from: tree.from, to: tree.to };
}

function inlineFactor(inline: Syntax, text: string, place: Place): Variable {
  const use = inlineUse(inline);
  return { kind: 'factor', label: use.name, text, place, columns: [use], inline };
}

function isLogical(tree: Syntax): boolean {
  if (tree.kind === 'brackets') return isLogical(tree.inner);
  return tree.kind === 'call' && tree.name === 'I' ? isLogical(tree.args[0].value) : isCondition(tree);
}

const NOWHERE = { from: 0, to: 0 };

/** A column that no formula names. */
export const columnVariable = (name: string): Variable => ({
  kind: 'column',
  label: name,
  text: writeName(name),
  place: NOWHERE,
  columns: [{ kind: 'column', name, from: 0, to: 0 }],
});

export function variableOf(tree: ColumnUse | Call): Variable {
  const [text, place] = [write(tree), { from: tree.from, to: tree.to }];
  if (tree.kind === 'column') return { kind: 'column', label: tree.name, text, place, columns: [tree] };
  if (isGrouping(tree))
    throw new FormulaError(
      'add this by itself, with +. For an effect in each stratum, add x:factor(column) too.',
      tree,
    );
  if (tree.name === 'factor' || tree.name === 'as.factor') {
    const column = onlyArgument(tree);
    if (column.kind !== 'column') return inlineFactor(column, text, place);
    return { kind: 'factor', label: column.name, text, place, columns: [column] };
  }
  if (tree.name === 'cut') return inlineFactor(tree, text, place);
  const computed = (from: Syntax): Omit<Variable, 'kind'> & { tree: Syntax; quantity: Quantity } => {
    const quantity = quantityOf(from);
    if (quantity.columns.length === 0) throw new FormulaError('this term uses no column.', tree);
    return { label: text, text, place, columns: quantity.columns, tree: from, quantity };
  };
  if (tree.name === 'ns') {
    const [{ value }] = tree.args;
    return { kind: 'spline', ...computed(value), argument: write(value), request: requestOf(tree) };
  }
  if (tree.name === 'poly' || tree.name === 'scale') {
    const { x, ...request } = polynomialOf(tree);
    return { kind: 'polynomial', ...computed(x), argument: write(x), request };
  }
  if (tree.name === 'offset') return { kind: 'offset', ...computed(onlyArgument(tree)) };
  return { kind: 'number', ...computed(tree), isLogical: isLogical(tree) };
}

function knotsIn(tree: Syntax): number[] {
  const parts = tree.kind === 'call' && tree.name === 'c' ? tree.args.map(({ value }) => value) : [tree];
  const knots = parts.map(constantOf).sort((a, b) => a - b);
  if (knots.length > MAX_KNOTS) throw new FormulaError(`a spline has at most ${MAX_KNOTS} knots.`, tree);
  if (new Set(knots).size < knots.length) throw new FormulaError('a knot is given twice.', tree);
  return knots;
}

function requestOf(call: Call): SplineRequest {
  const [first, ...rest] = call.args;
  const given = new Map(rest.map(({ name }, i) => [name ?? (i === 0 ? 'df' : ''), rest[i].value]));
  const [df, inner, outer] = ['df', 'knots', 'Boundary.knots'].map((name) => given.get(name));
  const size = df ?? inner;
  if ((first.name ?? 'x') !== 'x' || !size || rest.length !== 1 + Number(outer !== undefined)) {
    const usage = 'ns(x, df = 3) or ns(x, knots = c(1, 2)), and Boundary.knots = c(0, 3) if you like';
    throw new FormulaError(`write ${usage}.`, call);
  }
  const knots = df ? constantOf(df) - 1 : knotsIn(size);
  if (typeof knots === 'number' && !(Number.isInteger(knots) && knots >= 0 && knots <= MAX_KNOTS))
    throw new FormulaError(`df must be a whole number from 1 to ${MAX_KNOTS + 1}.`, size);
  if (!outer) return { knots };
  const [low, high, ...more] = knotsIn(outer);
  if (high === undefined || more.length > 0) throw new FormulaError('there are two boundary knots.', outer);
  if (typeof knots !== 'number' && knots.some((knot) => knot <= low || knot >= high))
    throw new FormulaError('the knots must lie between the boundary knots.', size);
  return { knots, boundary: [low, high] };
}
