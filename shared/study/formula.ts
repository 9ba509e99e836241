import { matchKey } from '#shared/data/table.ts';
import { listOf, numberAt } from '#shared/formula/evaluate.ts';
import { liftGroupings, writeGroupings, type Groupings } from '#shared/formula/groupings.ts';
import { quantityOf, type Quantity } from '#shared/formula/quantity.ts';
import { parseFormula, sidesOf, variablesOf, type Formula } from '#shared/formula/formula.ts';
import {
  columnsIn,
  FormulaError,
  operandsOf,
  parseSyntax,
  quoting,
  type Call,
  type ColumnUse,
  type Syntax,
} from '#shared/formula/syntax.ts';
import { blankOf } from '#shared/formula/values.ts';
import { columnVariable, inlineUse, variableOf, type Variable } from '#shared/formula/variables.ts';
import { write, writeName } from '#shared/formula/write.ts';
import { hasClasses, hasPositives } from './options.ts';
import type { Feature, Study } from './schema.ts';
import { hasBaseline } from './outcome.ts';

/** The terms of any study. Without a formula, each feature is one. */
export function formulaOf(formula: string | null, features: readonly { name: string }[]): Formula {
  if (formula) return parseFormula(formula);
  const terms = features.map(({ name }) => [columnVariable(name)]);
  return { terms, offsets: [], intercept: true };
}

interface LeftSide {
  target: ColumnUse;
  quantity?: Quantity;
  event?: ColumnUse;
  entry?: ColumnUse;
  /** The values that are events, as in `Surv(time, status == 2)`. */
  positive?: string[];
  /** The trials of `cbind(events, others)`. */
  weights?: ColumnUse;
  /** The expressions among all these, each of which stands as a column. */
  inline?: Syntax[];
}

const asColumn = (tree: Syntax): ColumnUse => (tree.kind === 'column' ? tree : inlineUse(tree));

/** The values that a column is compared with, if the event is no more than that. */
function eventValuesOf(event: Syntax): Pick<LeftSide, 'event' | 'positive'> | undefined {
  if (event.kind !== 'operation' || event.left.kind !== 'column' || !['==', '%in%'].includes(event.operator))
    return undefined;
  const values = event.operator === '==' ? [event.right] : listOf(event.right);
  const positive = values.flatMap((value) =>
    value.kind === 'number' || value.kind === 'text' ? String(value.value) : [],
  );
  return positive.length === values.length ? { event: event.left, positive } : undefined;
}

function survivalOf(call: Call): LeftSide {
  const slots = call.args.length === 3 ? ['time', 'time2', 'event'] : ['time', 'event'];
  const unnamed = call.args.filter(({ name }) => !name);
  const given = slots.map((slot) => (call.args.find(({ name }) => name === slot) ?? unnamed.shift())?.value);
  if (call.args.length !== slots.length || given.includes(undefined))
    throw new FormulaError(
      'write Surv(time, event), or Surv(entry, time, event). Other kinds of censoring are not fitted.',
      call,
    );
  const [event, time, ...entry] = (given as Syntax[]).reverse();
  const compared = eventValuesOf(event);
  const inline = [...entry, time, ...(compared ? [] : [event])].filter(({ kind }) => kind !== 'column');
  return {
    target: asColumn(time),
    entry: entry.map(asColumn)[0],
    ...(compared ?? { event: asColumn(event) }),
    inline,
  };
}

function trialsOf(call: Call): LeftSide {
  if (call.args.length !== 2) throw new FormulaError('write cbind(events, others).', call);
  const [left, right] = call.args.map(({ value }): Syntax =>
    value.kind === 'operation' ? { ...value, kind: 'brackets', inner: value } : value,
  );
  const trials: Syntax = { ...call, kind: 'operation', operator: '+', left, right };
  return { target: inlineUse(call), weights: inlineUse(trials), inline: [call, trials] };
}

/** What a formula's left side says: the target column, and what is computed from it, as in `log(y)`. */
export function responseOf(response: Syntax): LeftSide {
  if (response.kind === 'call' && response.name === 'Surv') return survivalOf(response);
  if (response.kind === 'call' && response.name === 'cbind') return trialsOf(response);
  if (response.kind === 'column') return { target: response };
  const quantity = response.kind === 'call' ? quantityOf(response) : undefined;
  const [target, ...others] = quantity?.columns ?? [];
  if (!target || others.some(({ name }) => name !== target.name))
    throw new FormulaError('the left side is the target: one column, or a function of it.', response);
  return { target, quantity };
}

interface Named extends Groupings {
  entry?: string;
  target?: string;
  event?: string;
  weights?: string;
  positive?: string[];
  /** The columns that it computes, on either side. */
  inline: string[];
  /** The file's columns that the left side reads, which a dot does not stand for. */
  spent: string[];
}

/**
 * The options that a formula sets beside its terms.
 * @param nameOf gives a column's own spelling
 */
export function namedIn(text: string, nameOf?: (name: string) => string): Named {
  return quoting(text, () => {
    const { rest, ...groupings } = liftGroupings(text, nameOf);
    const { response, right } = sidesOf(parseSyntax(rest, nameOf));
    const {
      target,
      entry,
      event,
      weights,
      positive,
      inline = [],
    } = response ? responseOf(response) : ({} as Partial<LeftSide>);
    const amongTerms = (tree: Syntax): Syntax[] => {
      const variable = tree.kind === 'call' && variableOf(tree);
      return variable
        ? 'inline' in variable && variable.inline
          ? [variable.inline]
          : []
        : operandsOf(tree).flatMap(amongTerms);
    };
    return {
      ...groupings,
      target: target?.name,
      entry: entry?.name,
      event: event?.name,
      weights: weights?.name,
      positive,
      inline: [...new Set([...inline, ...amongTerms(right)].map((tree) => write(tree)))],
      spent: inline.flatMap(columnsIn).map(({ name }) => name),
    };
  });
}

/** The file's columns behind some of a study's. */
export const inputsBehind = ({ inline = [] }: Pick<Study, 'inline'>, names: readonly string[]): string[] => [
  ...new Set(
    names.flatMap((name) =>
      inline.includes(name) ? columnsIn(parseSyntax(name, undefined, false)).map((use) => use.name) : name,
    ),
  ),
];

/** The left side, if it is computed from the target, as `log(cost)` is. Coefficients and predictions are on its scale. */
export function computedTarget(formula: string | null): string | undefined {
  const { response } = formulaOf(formula, []);
  return response && responseOf(response).quantity ? write(response) : undefined;
}

/** The left side of a study that computes nothing there. */
export function writeOutcome({
  target,
  entry,
  event,
  inline,
}: {
  target: string;
  entry?: string | null;
  event?: string | null;
  inline?: readonly string[];
}): string {
  const written = (name: string): string => (inline?.includes(name) ? name : writeName(name));
  return event
    ? `Surv(${[...(entry ? [entry] : []), target, event].map(written).join(', ')})`
    : written(target);
}

/** A feature as a term of its own. */
export function writeFeature({ name, type }: Feature, isInline?: boolean): string {
  if (isInline) return name.startsWith('cut(') ? name : `factor(${name})`;
  return type === 'categorical' ? `factor(${writeName(name)})` : writeName(name);
}

export const termText = (term: readonly Pick<Variable, 'text'>[]): string =>
  term.map(({ text }) => text).join(':');

/** The whole formula of any study. */
export function fullFormula(study: Study): string {
  const { formula, features } = study;
  const { response, intercept: isImplied } = formulaOf(formula, []);
  const plain = features.map((feature) => writeFeature(feature, study.inline?.includes(feature.name)));
  const right =
    (formula ?? plain.join(' + ')) + (isImplied && !hasBaseline(study) ? ' - 1' : '') + writeGroupings(study);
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
    const { rest } = liftGroupings(text, nameOf);
    const { response, right } = sidesOf(parseSyntax(rest, nameOf));
    let dot: string[] | undefined;
    const expanded = write(right, ({ kind }) =>
      kind === 'dot' ? `(${(dot ??= all()).map(writeName).join(' + ') || 1})` : undefined,
    );
    const typed = parseFormula(text, dot, nameOf, rest);
    const isOut = (term: Variable[]): boolean =>
      term.some((variable) =>
        ('inline' in variable && variable.inline ? columnsIn(variable.inline) : variable.columns).some(
          ({ name }) => ignored.includes(name),
        ),
      );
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
    if (isComputed && responseOf(response).inline)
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

/** The columns of which an offset is the logarithm. */
export const loggedOffsets = (formula?: string | null): string[] =>
  formulaOf(formula ?? null, []).offsets.flatMap(({ tree }) =>
    tree.kind === 'call' && tree.name === 'log' ? columnsIn(tree).map(({ name }) => name) : [],
  );
