// A model's formula for R, multiplied out: R would drop the rows that lack a column which `- x` takes out.
import type { TermGroup } from '#shared/design/term-groups.ts';
import { comparedAsLevels } from '#shared/formula/in-r.ts';
import { isCondition, parseSyntax } from '#shared/formula/syntax.ts';
import type { Variable } from '#shared/formula/variables.ts';
import { write, writeName, type Rewrite } from '#shared/formula/write.ts';
import { formulaOf, writeOutcome } from '#shared/study/formula.ts';
import type { Model } from '#shared/model/model.ts';
import { joined, rVector } from '#shared/record/r-text.ts';

/** R takes a condition for a category, whose coding depends on the other terms. Here it is a number. */
const asNumbers: Rewrite = (part) => {
  if (!isCondition(part)) return undefined;
  const inner: Rewrite = (each) => (each === part ? undefined : asNumbers(each));
  return `as.numeric(${comparedAsLevels(part, asNumbers) ?? write(part, inner)})`;
};

const computed = (text: string): string => write(parseSyntax(text, undefined, false), asNumbers);

function variableText(variable: Variable, { knots = {} }: Model): string {
  if (variable.kind !== 'spline')
    return 'quantity' in variable ? computed(variable.text) : writeName(variable.label);
  const [low, ...inner] = knots[variable.label];
  const boundary = `Boundary.knots = ${rVector([low, inner.pop()!])}`;
  return `splines::ns(${computed(variable.argument)}, ${inner.length > 0 ? `knots = ${rVector(inner)}, ` : ''}${boundary})`;
}

export const termTexts = (model: Model, groups: readonly TermGroup[]): string[] =>
  groups.map(({ parts }) => parts.map(({ variable }) => variableText(variable, model)).join(':'));

/** With the study's left side and offsets around the given terms. */
export function formulaText({ study }: Model, terms: readonly string[], hasIntercept: boolean): string {
  const { response, offsets } = formulaOf(study.formula, []);
  const right = [
    ...(hasIntercept ? (terms.length > 0 ? [] : ['1']) : ['0']),
    ...terms,
    ...offsets.map(({ text }) => computed(text)),
    ...(study.exposure === null ? [] : [`offset(log(${writeName(study.exposure)}))`]),
  ];
  return `${response ? write(response, asNumbers) : writeOutcome(study)} ~ ${joined(right, ' +')}`;
}
