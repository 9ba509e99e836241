import { termNames } from '#shared/design/encoding.ts';
import { FAMILIES } from '#shared/families/index.ts';
import type { Model } from './model.ts';

export interface Term {
  name: string;
  coefficient: number;
  /** The coefficient times the term's standard deviation, which makes terms in other units comparable. */
  effect: number;
}

/** The terms in the model's own order, which the keys of `coefficients` lose if a name is a number. */
export function termsOf({ features, coefficients, spreads }: Model): Term[] {
  return termNames(features).map((name, index) => ({
    name,
    coefficient: coefficients[name],
    effect: coefficients[name] * spreads[index],
  }));
}

export const ratioName = ({ study }: Model): string | undefined => FAMILIES[study.loss].ratio;
