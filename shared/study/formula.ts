import { matchKey } from '#shared/data/table.ts';
import { numberAt } from '#shared/formula/evaluate.ts';
import { quantityOf, type Quantity } from '#shared/formula/quantity.ts';
import { parseFormula, sidesOf, variablesOf, type Formula } from '#shared/formula/formula.ts';
import {
  columnsIn,
  FormulaError,
  parseSyntax,
  quoting,
  type ColumnUse,
  type Syntax,
} from '#shared/formula/syntax.ts';
import { blankOf } from '#shared/formula/values.ts';
import { variableOf, type Variable } from '#shared/formula/variables.ts';
import { write, writeName } from '#shared/formula/write.ts';
import { hasClasses, hasPositives } from './options.ts';
import type { Feature, Study } from './schema.ts';
import { hasBaseline } from './outcome.ts';

/** The terms of any study. Without a formula, each feature is one. */
export function formulaOf(formula: string | null, features: readonly { name: string }[]): Formula {
  if (formula) return parseFormula(formula);
  const terms = features.map(({ name }) => [variableOf({ kind: 'column', name, from: 0, to: 0 })]);
  return { terms, offsets: [], intercept: true };
}

interface LeftSide {
  target: ColumnUse;
  quantity?: Quantity;
  event?: ColumnUse;
  /** The value that is an event, as in `Surv(time, status == 2)`. */
  positive?: string;
}

function survivalOf(call: Extract<Syntax, { kind: 'call' }>): LeftSide {
  const { args } = call;
  if (args.length !== 2 || args.some(({ name }) => name && name !== 'time' && name !== 'event'))
    throw new FormulaError(
      'write Surv(time, event). Entry times and other kinds of censoring are not fitted.',
      call,
    );
  const isSwapped = args[0].name === 'event' || args[1].name === 'time';
  const [target, event] = (isSwapped ? args.toReversed() : args).map(({ value }) => value);
  if (target.kind !== 'column')
    throw new FormulaError(
      'the time is a plain column. Only its order counts, so its unit does not matter.',
      target,
    );
  if (event.kind === 'column') return { target, event };
  if (event.kind === 'operation' && event.operator === '==') {
    const { left, right } = event;
    if (left.kind === 'column' && right.kind === 'number')
      return { target, event: left, positive: write(right) };
  }
  throw new FormulaError(
    'the event is a column, or a column == a number. For more, say which values count as positive.',
    event,
  );
}

/** What a formula's left side says: the target column, and what is computed from it, as in `log(y)`. */
export function responseOf(response: Syntax): LeftSide {
  if (response.kind === 'call' && response.name === 'Surv') return survivalOf(response);
  if (response.kind === 'column') return { target: response };
  const quantity = response.kind === 'call' ? quantityOf(response) : undefined;
  const [target, ...others] = quantity?.columns ?? [];
  if (!target || others.some(({ name }) => name !== target.name))
    throw new FormulaError('the left side is the target: one column, or a function of it.', response);
  return { target, quantity };
}

/** The options that a formula's left side sets, if it has one. */
export function leftSideOf(text: string): { target?: string; event?: string; positive?: string[] } {
  return quoting(text, () => {
    const { response } = sidesOf(parseSyntax(text));
    const { target, event, positive } = response ? responseOf(response) : ({} as Partial<LeftSide>);
    return {
      target: target?.name,
      event: event?.name,
      positive: positive === undefined ? undefined : [positive],
    };
  });
}

/** The left side, if it is computed from the target, as `log(cost)` is. Coefficients and predictions are on its scale. */
export function computedTarget(formula: string | null): string | undefined {
  const { response } = formulaOf(formula, []);
  return response && responseOf(response).quantity ? write(response) : undefined;
}

/** The left side of a study that computes nothing there. */
export const writeOutcome = ({ target, event }: { target: string; event?: string | null }): string =>
  event ? `Surv(${writeName(target)}, ${writeName(event)})` : writeName(target);

export const termText = (term: readonly Pick<Variable, 'text'>[]): string =>
  term.map(({ text }) => text).join(':');

/** The whole formula of any study. */
export function fullFormula(study: Study): string {
  const { formula, features } = study;
  const { response, intercept: isImplied } = formulaOf(formula, []);
  const plain = features.map(({ name, type }) =>
    type === 'categorical' ? `factor(${writeName(name)})` : writeName(name),
  );
  const right = (formula ?? plain.join(' + ')) + (isImplied && !hasBaseline(study) ? ' - 1' : '');
  return response ? right : `${writeOutcome(study)} ~ ${right}`;
}

/** The columns at hand, as a formula sees them. */
export interface Vocabulary {
  target: string;
  /** The columns that a dot stands for. */
  all(): string[];
  /** A column's own spelling. Throws if there is none. */
  nameOf(name: string): string;
  featureOf(name: string, isFactor: boolean): Feature;
  /** Columns whose terms are taken out. */
  ignored?: readonly string[];
}

/** A formula as it was typed, as a study holds it: no dot, no plain left side, and the columns' own spelling. */
export function draftFormula(
  text: string,
  { target, all, nameOf, featureOf, ignored = [] }: Vocabulary,
): Pick<Study, 'formula' | 'features' | 'intercept'> {
  return quoting(text, () => {
    const { response, right } = sidesOf(parseSyntax(text, nameOf));
    let dot: string[] | undefined;
    const expanded = write(right, ({ kind }) =>
      kind === 'dot' ? `(${(dot ??= all()).map(writeName).join(' + ') || 1})` : undefined,
    );
    const typed = parseFormula(text, dot, nameOf);
    const isOut = (term: Variable[]): boolean =>
      term.some(({ columns }) => columns.some(({ name }) => ignored.includes(name)));
    const offsets = typed.offsets.filter((offset) => !isOut([offset]));
    const kept = { ...typed, terms: typed.terms.filter((term) => !isOut(term)), offsets };
    const removed = [...typed.terms, ...typed.offsets.map((offset) => [offset])].filter(isOut);

    const uses = new Map<string, boolean>();
    for (const { kind, columns } of variablesOf(kept))
      for (const { name } of columns) uses.set(name, uses.get(name) || kind === 'factor');
    const features = [...uses].flatMap(([name, isFactor]) =>
      name === target ? [] : featureOf(name, isFactor),
    );
    checkUses(kept, target, features);
    const left = response && responseOf(response).quantity ? `${write(response)} ~ ` : '';
    const formula = [left + expanded, ...removed.map(termText)].join(' - ');
    return { formula, features, intercept: typed.intercept };
  });
}

function checkUses(formula: Formula, target: string, features: readonly Feature[]): void {
  const named = formula.response && responseOf(formula.response).target;
  if (named && named.name !== target) throw new FormulaError(`the target is "${target}", not this.`, named);
  const types = new Map(features.map(({ name, type }) => [name, type]));
  const variables = variablesOf(formula);
  const factors = new Set(variables.flatMap(({ kind, label }) => (kind === 'factor' ? label : [])));
  const elsewhere = (name: string): string | false =>
    factors.has(name) &&
    `"${name}" is a factor elsewhere. Write it one way, or take it out with - ${writeName(name)}.`;
  const checkTypes = (tree: Syntax): void => {
    try {
      numberAt(tree, { column: ({ name }) => blankOf(types.get(name) ?? 'numeric') });
    } catch (error) {
      const use = columnsIn(tree).find((column) => error instanceof FormulaError && error.place === column);
      const fault = use && elsewhere(use.name);
      throw fault ? new FormulaError(fault, use) : error;
    }
  };
  if (formula.response && responseOf(formula.response).quantity) checkTypes(formula.response);
  for (const variable of variables) {
    const { kind, columns } = variable;
    for (const column of columns) {
      const { name } = column;
      const type = types.get(name);
      const fault =
        (name === target && `"${name}" is the target, so it cannot be a feature.`) ||
        (!type && `"${name}" is not among the study’s features.`) ||
        (kind === 'factor' && type === 'numeric' && `"${name}" is not declared categorical.`) ||
        (kind === 'column' && elsewhere(name));
      if (fault) throw new FormulaError(fault, column);
    }
    if ('tree' in variable) checkTypes(variable.tree);
  }
}

/** A comparison would not find a level under its merged name. */
function checkUnmerged(formula: Formula, { merge = [], features }: Study): void {
  const merged = new Set(merge.map(({ column }) => matchKey(column)));
  const isMerged = ({ name }: ColumnUse): boolean =>
    merged.has(matchKey(name)) &&
    features.some((feature) => feature.name === name && feature.type !== 'numeric');
  const use = variablesOf(formula)
    .flatMap((variable) => ('tree' in variable ? variable.columns : []))
    .find(isMerged);
  if (use)
    throw new FormulaError(
      `levels of "${use.name}" are merged, so it cannot be compared. Derive a column in a plan.`,
      use,
    );
}

/** Holds a study's formula against its other fields. One that only lists the features is dropped. */
export function settleFormula(study: Study): Study {
  const { formula: text, target, features } = study;
  if (text === null) return study;
  return quoting(text, () => {
    const formula = parseFormula(text);
    const { response, terms, offsets } = formula;
    checkUses(formula, target, features);
    checkUnmerged(formula, study);
    const whole = { from: 0, to: text.length };
    const used = new Set(variablesOf(formula).flatMap(({ columns }) => columns.map(({ name }) => name)));
    const unused = features.find(({ name }) => !used.has(name));
    if (unused) throw new FormulaError(`it does not use the feature "${unused.name}".`, whole);
    if (study.intercept && !formula.intercept)
      throw new FormulaError('it leaves out the intercept, and the study does not.', whole);
    const isComputed = response !== undefined && response.kind !== 'column';
    if (isComputed && responseOf(response).event)
      throw new FormulaError(
        'a saved study names its time and event in "target" and "event", not here.',
        response,
      );
    if (isComputed && study.event)
      throw new FormulaError('with an event, the left side is Surv(time, event).', response);
    if (isComputed && hasClasses(study))
      throw new FormulaError(
        `classes cannot be computed. ${hasPositives(study) ? 'Say which values count as positive' : 'Name the column alone'}.`,
        response,
      );
    const isList =
      terms.every(([{ kind }, ...rest]) => rest.length === 0 && (kind === 'column' || kind === 'factor')) &&
      // With no intercept, R gives every level of the first category a term.
      (hasBaseline(study) || features.every(({ type }) => type === 'numeric'));
    return isList && offsets.length === 0 && !isComputed ? { ...study, formula: null } : study;
  });
}
