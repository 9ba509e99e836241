// Linear combinations of a model's coefficients.
import tQuantile from '@stdlib/stats-base-dists-t-quantile';
import { InputError } from '#shared/errors.ts';
import { parseSyntax, quoting, type Syntax } from '#shared/formula/syntax.ts';
import { waldOf, type Wald } from '#shared/model/estimate.ts';
import { rounded } from '#shared/model/format.ts';
import type { Model } from '#shared/model/model.ts';
import { suggestion } from '#shared/study/columns.ts';
import { twoSidedP } from '../p-values.ts';

/** By term. */
export type Weights = Map<string, number>;

export function weightsIn(text: string): Weights {
  const weights: Weights = new Map();
  function add(tree: Syntax, factor: number): void {
    const signed = (operator: string): number => (operator === '-' ? -factor : factor);
    if (tree.kind === 'column') return void weights.set(tree.name, (weights.get(tree.name) ?? 0) + factor);
    if (tree.kind === 'brackets') return add(tree.inner, factor);
    if (tree.kind === 'sign' && tree.operator !== '!') return add(tree.operand, signed(tree.operator));
    if (tree.kind === 'operation') {
      const { operator, left, right } = tree;
      if (operator === '+' || operator === '-') return [add(left, factor), add(right, signed(operator))][0];
      if (operator === '*' && left.kind === 'number') return add(right, factor * left.value);
      if (operator === '*' && right.kind === 'number') return add(left, factor * right.value);
      if (operator === '/' && right.kind === 'number' && right.value) return add(left, factor / right.value);
    }
    throw new InputError(
      `The contrast "${text}" must add or subtract terms, each perhaps times a number. Put a name with signs in backticks, as in \`stage=III\` - \`stage=II\`.`,
    );
  }
  add(
    quoting(text, () => parseSyntax(text, undefined, false)),
    1,
  );
  return weights;
}

export function varianceOfSum({ covariance, noInference }: Model, weights: Weights): number {
  if (!covariance)
    throw new InputError(`The model has no covariance. ${noInference ?? 'It has too many terms.'}`);
  const unknown = [...weights.keys()].find((name) => !Object.hasOwn(covariance, name));
  if (unknown !== undefined)
    throw new InputError(
      `The model has no term "${unknown}". ${suggestion(unknown, Object.keys(covariance))}`,
    );
  let variance = 0;
  for (const [a, one] of weights)
    for (const [b, other] of weights) variance += one * other * covariance[a][b];
  return Math.max(0, variance);
}

const freedomOf = ({ inference }: Model): number | undefined =>
  inference?.distribution === 't' ? inference.residualDegreesOfFreedom : undefined;

export function waldOfSum(model: Model, weights: Weights): Wald {
  const standardError = Math.sqrt(varianceOfSum(model, weights));
  if (standardError === 0) throw new InputError('Its terms cancel.');
  const estimate = model.inference!.terms.reduce(
    (sum, term) =>
      sum + term.estimate * (weights.get(term.class ? `${term.class}:${term.name}` : term.name) ?? 0),
    0,
  );
  const freedom = freedomOf(model);
  return waldOf(estimate, standardError, freedom && rounded(tQuantile(0.975, freedom)));
}

export function contrastOf(model: Model, weights: Weights): Wald & { pValue: number } {
  const sum = waldOfSum(model, weights);
  return { ...sum, pValue: twoSidedP(sum.estimate / sum.standardError, freedomOf(model)) };
}
