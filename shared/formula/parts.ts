// The steps by which a term is computed. A rare one can hide inside a term that looks ordinary as a whole.
import { cutOf } from './cut.ts';
import { argumentsOf, isNaRm } from './evaluate.ts';
import { isCondition, operandsOf, type Call, type Operator, type Syntax } from './syntax.ts';
import { write } from './write.ts';

export interface SubExpression {
  text: string;
  tree: Syntax;
  /** The file's own columns behind it. */
  columns: string[];
  isColumn: boolean;
  isCondition: boolean;
  /** A bend of `pmin` or `pmax`. Its tree is a difference, whose sign gives a row's side. */
  isKnot: boolean;
  /** Whether it is combined with another that reads a column, so that a scale can hide it in the result. */
  isOperand: boolean;
  /** Whether it is written in the expressions themselves, and not only in a column that they use. */
  isDirect: boolean;
  /** 0 without a comparison, 1 for a plain one, and one more each time that such a value is compared or multiplied. */
  depth: number;
}

/** A comparison that a function makes without its being written. */
interface Threshold {
  left: Syntax;
  operator: Operator;
  right: Syntax;
  isKnot?: boolean;
}

function unwrapped(tree: Syntax): Syntax {
  if (tree.kind === 'brackets') return unwrapped(tree.inner);
  return tree.kind === 'call' && tree.name === 'I' ? unwrapped(tree.args[0].value) : tree;
}

const isSum = (tree: Syntax): boolean => tree.kind === 'operation' && ['+', '-'].includes(tree.operator);
const number = (value: number): Syntax => ({ kind: 'number', value, from: 0, to: 0 });

/** For each argument, whether another one wins. */
function knotsOf(call: Call): Threshold[] {
  const values = call.args.filter((argument) => !isNaRm(argument));
  const operator = call.name === 'pmin' ? '>' : '<';
  if (values.length === 2) return [{ left: values[0].value, operator, right: values[1].value, isKnot: true }];
  return values.map((own) => {
    const right = { ...call, args: call.args.filter((other) => other !== own) };
    return { left: own.value, operator, right, isKnot: true };
  });
}

export function thresholdsOf(tree: Syntax): Threshold[] {
  if (tree.kind !== 'call') return [];
  if (tree.name === 'pmin' || tree.name === 'pmax') return knotsOf(tree);
  if (tree.name !== 'cut') return [];
  const { x, breaks, closesBelow } = cutOf(tree);
  return breaks.flatMap((end, k) =>
    Number.isFinite(end) ? { left: x, operator: closesBelow[k] ? '>' : '>=', right: number(end) } : [],
  );
}

/** The operands that are taken as true or false, though they may be any number. */
function testsOf(tree: Syntax): Syntax[] {
  if (tree.kind === 'call' && tree.name === 'ifelse') return [argumentsOf(tree, ['test', 'yes', 'no'])[0]!];
  return tree.kind === 'operation' && ['&', '|'].includes(tree.operator) ? operandsOf(tree) : [];
}

const deepestOf = (parts: readonly SubExpression[]): number =>
  Math.max(0, ...parts.map(({ depth }) => depth));

/**
 * Each part of these expressions that reads a column, once, with the expressions themselves.
 * @param definitions of the derived columns to see through, each after those that it uses
 */
export function subExpressionsOf(
  trees: readonly Syntax[],
  definitions: ReadonlyMap<string, Syntax> = new Map(),
): SubExpression[] {
  const found = new Map<string, SubExpression>();
  const derived = new Map<string, SubExpression | undefined>();
  let isDirect = false;

  function add(tree: Syntax, inputs: readonly SubExpression[], own: Partial<SubExpression>): SubExpression {
    const key = `${own.isKnot ?? false} ${own.text ?? write(tree)}`;
    const part = found.get(key) ?? {
      text: key.slice(key.indexOf(' ') + 1),
      tree,
      columns: tree.kind === 'column' ? [tree.name] : [...new Set(inputs.flatMap(({ columns }) => columns))],
      isColumn: tree.kind === 'column',
      isCondition: isCondition(tree),
      isKnot: false,
      isOperand: false,
      isDirect,
      depth: deepestOf(inputs) + 1,
      ...own,
    };
    part.isDirect ||= isDirect;
    found.set(key, part);
    return part;
  }

  function implied(
    { left, operator, right, isKnot }: Threshold,
    inputs: readonly SubExpression[],
  ): SubExpression {
    const tree: Syntax = { kind: 'operation', operator, left, right, from: 0, to: 0 };
    return isKnot
      ? add({ ...tree, operator: '-' }, inputs, { text: write(tree), isKnot })
      : add(tree, inputs, {});
  }

  function visit(tree: Syntax): SubExpression | undefined {
    if (tree.kind === 'column' && derived.has(tree.name)) return derived.get(tree.name);
    const operands = operandsOf(tree).flatMap((operand) => {
      const part = visit(unwrapped(operand));
      return part ? { operand, part } : [];
    });
    if (operands.length === 0 && tree.kind !== 'column') return undefined;
    const parts = operands.map(({ part }) => part);
    const tests = testsOf(tree);
    const conditions = [
      ...thresholdsOf(tree).map((threshold) => implied(threshold, parts)),
      ...operands
        .filter(({ operand, part }) => tests.includes(operand) && !part.isCondition)
        .map(({ operand, part }) => implied({ left: operand, operator: '!=', right: number(0) }, [part])),
    ];
    const combines = parts.length > 1 && !isCondition(tree);
    // A partial sum says nothing beside its summands.
    for (const { operand, part } of operands)
      part.isOperand ||= combines && !(isSum(tree) && isSum(unwrapped(operand)));
    const deepest = deepestOf([...parts, ...conditions]);
    const isNegation = tree.kind === 'sign' && parts[0].isCondition;
    const isDeeper = isCondition(tree) ? !isNegation : deepest > 0 && combines && !isSum(tree);
    return add(tree, parts, { depth: deepest + Number(isDeeper) });
  }

  for (const [name, tree] of definitions) derived.set(name, visit(unwrapped(tree)));
  isDirect = true;
  for (const tree of trees) visit(unwrapped(tree));
  return [...found.values()];
}
