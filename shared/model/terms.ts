import { termNames } from '#shared/design/term-groups.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { paddedFigure, pFigure } from './format.ts';
import type { Inference, Model, TermInference } from './model.ts';

/** In a longer table, the terms at 0 are counted instead of listed. */
export const LISTED_IN_FULL = 60;

export const INTERCEPT = '(Intercept)';

export interface Term {
  name: string;
  coefficient: number;
  /** The coefficient times the term's standard deviation, which makes terms in other units comparable. */
  effect: number;
}

/** The terms in the model's own order, which the keys of `coefficients` lose if a name is a number. */
export function termsOf({ features, study, coefficients, spreads }: Model): Term[] {
  return termNames(features, study).map((name, index) => ({
    name,
    coefficient: coefficients[name],
    effect: coefficients[name] * spreads[index],
  }));
}

/** The intercept as a table's first row, if the model has one. */
export const interceptOf = ({ study, intercept }: Model): Term[] =>
  study.intercept ? [{ name: INTERCEPT, coefficient: intercept, effect: NaN }] : [];

/** The terms that a printed table lists, and how many at 0 it leaves out. */
export function listedTerms(model: Model): { shown: Term[]; zeros: number } {
  const terms = termsOf(model);
  const shown = terms.length > LISTED_IN_FULL ? terms.filter(({ coefficient }) => coefficient !== 0) : terms;
  return { shown, zeros: terms.length - shown.length };
}

export const statisticName = ({ distribution }: Inference): string => (distribution === 't' ? 't' : 'z');

export const ratioName = ({ study }: Model): string | undefined => FAMILIES[study.loss].ratio;

/** The last cells of a term's row: p, the ratio where the family has one, and the interval on that scale. */
export function waldCells({ estimate, pValue, lower, upper }: TermInference, ratio?: string): string[] {
  const scaled = (value: number): string => paddedFigure(ratio ? Math.exp(value) : value, 3);
  return [pFigure(pValue), ...(ratio ? [scaled(estimate)] : []), `${scaled(lower)} to ${scaled(upper)}`];
}

export const waldHeadings = (ratio?: string): string[] => ['p', ...(ratio ? [ratio] : []), '95% interval'];
