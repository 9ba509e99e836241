// The steps by which a term is computed. A rare one can hide inside a term that looks ordinary as a whole.
import { quantityOf, type Quantity } from './quantity.ts';
import { isComparison, operandsOf, type Syntax } from './syntax.ts';
import { write } from './write.ts';

export interface SubExpression {
  text: string;
  quantity: Quantity;
  isColumn: boolean;
  isCondition: boolean;
  /** Whether it is combined with another that reads a column, so that a scale can hide it in the result. */
  isOperand: boolean;
  /** 0 without a comparison, 1 for a plain one, and one more each time that such a value is compared or multiplied. */
  depth: number;
}

function unwrapped(tree: Syntax): Syntax {
  if (tree.kind === 'brackets') return unwrapped(tree.inner);
  return tree.kind === 'call' && tree.name === 'I' ? unwrapped(tree.args[0].value) : tree;
}

const isSum = (tree: Syntax): boolean => tree.kind === 'operation' && ['+', '-'].includes(tree.operator);

/** Each part of these expressions that reads a column, once, with the expressions themselves. */
export function subExpressionsOf(trees: readonly Syntax[]): SubExpression[] {
  const found = new Map<string, SubExpression>();
  function visit(tree: Syntax): SubExpression | undefined {
    const operands = operandsOf(tree)
      .map(unwrapped)
      .flatMap((operand) => {
        const part = visit(operand);
        return part ? { operand, part } : [];
      });
    if (operands.length === 0 && tree.kind !== 'column') return undefined;
    const isCondition = isComparison(tree);
    const combines = operands.length > 1 && !isCondition;
    // A partial sum says nothing beside its summands.
    for (const { operand, part } of operands) part.isOperand ||= combines && !(isSum(tree) && isSum(operand));
    const deepest = Math.max(0, ...operands.map(({ part }) => part.depth));
    const depth = deepest + Number(isCondition || (deepest > 0 && combines && !isSum(tree)));
    const [text, isColumn] = [write(tree), tree.kind === 'column'];
    if (!found.has(text))
      found.set(text, { text, quantity: quantityOf(tree), isColumn, isCondition, isOperand: false, depth });
    return found.get(text);
  }
  for (const tree of trees) visit(unwrapped(tree));
  return [...found.values()];
}
