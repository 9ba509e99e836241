// The form's formula as terms that can be edited, and as the text that the host sees.
import { matchKey } from '#shared/data/table.ts';
import { parseFormula, sidesOf, variablesOf, type Formula } from '#shared/formula/formula.ts';
import { writeGroupings } from '#shared/formula/groupings.ts';
import { FormulaError, parseSyntax } from '#shared/formula/syntax.ts';
import type { Variable } from '#shared/formula/variables.ts';
import { write, type Rewrite } from '#shared/formula/write.ts';
import { formulaOf, termText, writeFeature, writeOutcome } from '#shared/study/formula.ts';
import type { Feature } from '#shared/study/study.ts';
import { inForce, usedCandidates, type Candidate, type StudyForm } from './candidates.ts';

/** What editing needs of a variable. */
export type Factor = Pick<Variable, 'kind' | 'text'> & { columns: readonly { name: string }[] };
export type Term = readonly Factor[];

export const plainFactor = (feature: Feature & Pick<Candidate, 'isInline'>): Factor => ({
  kind: feature.type === 'categorical' ? 'factor' : 'column',
  text: writeFeature(feature, feature.isInline),
  columns: [{ name: feature.name }],
});

export const reads = ({ columns }: Factor, column: string): boolean =>
  columns.some(({ name }) => matchKey(name) === matchKey(column));

/** Whether a variable is one way of entering this column alone, such as its logarithm. */
export const isShapeOf = ({ kind, columns }: Factor, column: string): boolean =>
  kind !== 'offset' && columns.every(({ name }) => matchKey(name) === matchKey(column));

/** The right side. A study may leave it unsaid that a column of numbers is a category; the form always says so. */
function rightSide(form: StudyForm): string {
  if (!form.formula)
    return usedCandidates(form)
      .map(plainFactor)
      .map(({ text }) => text)
      .join(' + ');
  const coded = new Set(form.candidates.flatMap(({ name, type }) => (type === 'categorical' ? name : [])));
  const asFactor: Rewrite = (part) => {
    if (part.kind === 'call') return write(part);
    return part.kind === 'column' && coded.has(part.name) ? `factor(${write(part)})` : undefined;
  };
  return write(sidesOf(parseSyntax(form.formula)).right, asFactor);
}

const parsed = (form: StudyForm): Formula => formulaOf(form.formula ?? null, []);

export function shownFormula(form: StudyForm): string {
  if (form.typed !== undefined) return form.typed;
  const { response, intercept } = parsed(form);
  const left = response ? write(response) : writeOutcome(inForce(form));
  return `${left} ~ ${rightSide(form)}${intercept && inForce(form).intercept === false ? ' - 1' : ''}${writeGroupings(inForce(form))}`;
}

/** The terms, then each offset. */
export function termsOf(form: StudyForm): Term[] {
  if (!form.formula) return usedCandidates(form).map((candidate) => [plainFactor(candidate)]);
  const { terms, offsets } = parsed(form);
  const byName = new Map(form.candidates.map((candidate) => [candidate.name, candidate]));
  const typed = (variable: Variable): Factor => {
    const candidate = variable.kind === 'column' && byName.get(variable.label);
    return candidate ? plainFactor(candidate) : variable;
  };
  return [...terms.map((term) => term.map(typed)), ...offsets.map((offset) => [offset])];
}

/** The form whose ticked columns are those that its formula reads. */
export function ticked(form: StudyForm): StudyForm {
  return form.formula ? tickedFor(form, variablesOf(parsed(form))) : form;
}

function tickedFor(form: StudyForm, factors: readonly Factor[]): StudyForm {
  const keys = new Set(factors.flatMap(({ columns }) => columns.map(({ name }) => matchKey(name))));
  const candidates = form.candidates.map((each) => ({ ...each, used: keys.has(matchKey(each.name)) }));
  return { ...form, candidates };
}

/** The form with these terms. Where they are plain columns, the ticks say it all and there is no formula. */
export function withTerms(form: StudyForm, terms: readonly Term[], keepsResponse = true): StudyForm {
  const distinct = new Map<string, Term>();
  for (const term of terms) {
    const factors = new Map(term.map((factor) => [factor.text, factor]));
    const key = JSON.stringify([...factors.keys()].sort());
    if (!distinct.has(key)) distinct.set(key, [...factors.values()]);
  }
  const kept = [...distinct.values()];
  const response = keepsResponse ? parsed(form).response : undefined;
  const next = { ...tickedFor(form, kept.flat()), typed: undefined };
  const isPlain = kept.every(
    ([{ kind }, ...rest]) => rest.length === 0 && ['column', 'factor'].includes(kind),
  );
  // Without an intercept, a formula gives the first category a term for every level, and a list does not.
  if (isPlain && !response && !(form.formula && form.intercept === false)) return { ...next, formula: null };
  const formula = (response ? `${write(response)} ~ ` : '') + (kept.map(termText).join(' + ') || '1');
  try {
    parseFormula(formula);
    return { ...next, formula };
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    // Beyond a limit. The box shows where, and the terms stay as they were.
    return { ...form, typed: formula };
  }
}

/** Puts one variable in the place of each shape of a column, in interactions too. */
export const reshaped = (terms: readonly Term[], column: string, shape: Factor): Term[] =>
  terms.map((term) => term.map((factor) => (isShapeOf(factor, column) ? shape : factor)));

/** Carries into the formula what other controls did to the target, the ticks, the categories and the intercept. */
export function withFormulaInStep(before: StudyForm, after: StudyForm): StudyForm {
  const byName = (form: StudyForm): Map<string, Candidate> =>
    new Map(usedCandidates(form).map((each) => [each.name, each]));
  const [old, now] = [byName(before), byName(after)];
  const isRetargeted = writeOutcome(inForce(before)) !== writeOutcome(inForce(after));
  // A typed Surv(time, event == 2) names the positive value too.
  const isAlike =
    writeGroupings(inForce(before)) === writeGroupings(inForce(after)) &&
    before.intercept === after.intercept &&
    (!after.event || before.positive === after.positive);
  const gone = [after.target, ...[...old.keys()].filter((name) => !now.has(name))];
  const altered = [...now.values()].filter(({ name, type }) => old.get(name)?.type !== type);
  if (!isRetargeted && gone.length === 1 && altered.length === 0 && isAlike) return after;
  if (!after.formula) return { ...after, typed: undefined };

  let terms = termsOf(before).filter((term) => !gone.some((name) => term.some((each) => reads(each, name))));
  for (const candidate of altered) {
    const plain = plainFactor(candidate);
    terms = old.has(candidate.name) ? reshaped(terms, candidate.name, plain) : [...terms, [plain]];
  }
  return withTerms(after, terms, !isRetargeted);
}
