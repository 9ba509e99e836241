// A model's formula for R, multiplied out: R would drop the rows that lack a column which `- x` takes out.
import type { TermGroup } from '#shared/design/term-groups.ts';
import { comparedAsLevels } from '#shared/formula/in-r.ts';
import { isCondition, parseSyntax } from '#shared/formula/syntax.ts';
import type { Variable } from '#shared/formula/variables.ts';
import { write, writeName, type Rewrite } from '#shared/formula/write.ts';
import type { Polynomial } from '#shared/study/computed.ts';
import { formulaOf, writeOutcome } from '#shared/study/formula.ts';
import type { Model } from '#shared/model/model.ts';
import { joined, rVector } from '#shared/record/r-text.ts';

/** Within an expression, a condition is a number. */
const asNumbers: Rewrite = (part) => {
  if (!isCondition(part)) return undefined;
  const inner: Rewrite = (each) => (each === part ? undefined : asNumbers(each));
  return `as.numeric(${comparedAsLevels(part, asNumbers) ?? write(part, inner)})`;
};

const computed = (text: string): string => write(parseSyntax(text, undefined, false), asNumbers);

function polynomialText(
  { argument, request: { degree, form } }: Polynomial,
  constants: readonly number[] = [],
): string {
  const [x, norms] = [computed(argument), constants.slice(degree)];
  if (form === 'raw') return `poly(${x}, ${degree}, raw = TRUE)`;
  if (form === 'orthogonal')
    return `poly(${x}, degree = ${degree}, coefs = list(alpha = ${rVector(constants.slice(0, degree))}, norm2 = ${rVector([1, ...norms])}))`;
  return `scale(${x}, ${constants[0]}, ${form === 'scaled' ? Math.sqrt(norms[1] / (norms[0] - 1)) : 'FALSE'})`;
}

/** @param splits whether some condition has a term for each outcome, as R gives it to a logical */
function variableText(variable: Variable, { knots = {} }: Model, splits: boolean): string {
  if (variable.kind === 'polynomial') return polynomialText(variable, knots[variable.label]);
  if (splits && variable.kind === 'number' && variable.isLogical)
    return `as.logical(${computed(variable.text)})`;
  if (variable.kind !== 'spline')
    return 'quantity' in variable ? computed(variable.text) : writeName(variable.label);
  const [low, ...inner] = knots[variable.label];
  const boundary = `Boundary.knots = ${rVector([low, inner.pop()!])}`;
  return `splines::ns(${computed(variable.argument)}, ${inner.length > 0 ? `knots = ${rVector(inner)}, ` : ''}${boundary})`;
}

export function termTexts(model: Model, groups: readonly TermGroup[]): string[] {
  const splits = groups.some(({ parts }) => parts.some(({ isSplit }) => isSplit));
  return groups.map(({ parts }) =>
    parts.map(({ variable }) => variableText(variable, model, splits)).join(':'),
  );
}

/** With the study's left side and offsets around the given terms. */
export function formulaText({ study }: Model, terms: readonly string[], hasIntercept: boolean): string {
  const { response, offsets } = formulaOf(study.formula, []);
  const right = [
    ...(hasIntercept ? (terms.length > 0 ? [] : ['1']) : ['0']),
    ...terms,
    ...offsets.map(({ text }) => computed(text)),
    ...(study.exposure === null ? [] : [`offset(log(${writeName(study.exposure)}))`]),
  ];
  return `${response ? write(response, asNumbers) : writeOutcome({ ...study, inline: [] })} ~ ${joined(right, ' +')}`;
}
