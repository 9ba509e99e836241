import { groupsOf, termNames } from '#shared/design/term-groups.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { intervalFigures, pFigure } from './format.ts';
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
export const interceptOf = ({ study, intercept, thresholds }: Model): Term[] =>
  study.intercept && !thresholds ? [{ name: INTERCEPT, coefficient: intercept, effect: NaN }] : [];

/** The terms that a printed table lists, and how many at 0 it leaves out. */
export function listedTerms(model: Model): { shown: Term[]; zeros: number } {
  const terms = termsOf(model);
  const shown = terms.length > LISTED_IN_FULL ? terms.filter(({ coefficient }) => coefficient !== 0) : terms;
  return { shown, zeros: terms.length - shown.length };
}

export const statisticName = ({ distribution }: Inference): string => (distribution === 't' ? 't' : 'z');

export const ratioName = ({ study }: Model): string | undefined => FAMILIES[study.loss].ratio;

/** The columns of a spline's basis. A ratio of one of them compares no two rows. */
export const splineTerms = ({ features, study }: Model): Set<string> =>
  new Set(
    groupsOf(features, study).flatMap(({ parts, names }) =>
      parts.some(({ variable }) => variable.kind === 'spline') ? names : [],
    ),
  );

/** Gives the ratio where the family has one, and the two ends of the interval on that scale. */
export function scaledCells(model: Model, digits?: number): (term: TermInference) => string[] {
  const [ratio, bases] = [ratioName(model), splineTerms(model)];
  return ({ name, estimate, lower, upper }) => {
    if (!ratio) return intervalFigures([lower, upper], digits);
    return bases.has(name)
      ? ['–', '–', '–']
      : intervalFigures([estimate, lower, upper].map(Math.exp), digits);
  };
}

/** Gives the last cells of a term's row: p, any ratio, and the interval. */
export function waldCells(model: Model): (term: TermInference) => string[] {
  const scaled = scaledCells(model);
  return (term) => {
    const cells = scaled(term);
    const ends = cells.splice(-2);
    return [pFigure(term.pValue), ...cells, ends[0] === '–' ? '–' : ends.join(' to ')];
  };
}

export const waldHeadings = (ratio?: string): string[] => ['p', ...(ratio ? [ratio] : []), '95% interval'];

/**
 * A phone shows a table's first columns only, so they hold what is reported: the ratio, if any, and its interval.
 * @param wald as `waldCells` or `waldHeadings` gives them
 * @param errors the standard error, and any statistic
 */
export const reportedFirst = (coefficient: string, errors: string[], [p, ...scaled]: string[]): string[] =>
  scaled.length > 1 ? [...scaled, p, coefficient, ...errors] : [coefficient, ...scaled, p, ...errors];
