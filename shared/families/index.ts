import { binomial } from './binomial.ts';
import { cox } from './cox.ts';
import type { Family, Shape } from './family.ts';
import { gamma } from './gamma.ts';
import { logistic } from './logistic.ts';
import { multinomial } from './multinomial.ts';
import { negativeBinomial } from './negative-binomial.ts';
import { ordinal } from './ordinal.ts';
import { poisson } from './poisson.ts';
import { squared } from './squared.ts';
import { tweedie } from './tweedie.ts';

export const FAMILIES = {
  logistic,
  squared,
  poisson,
  cox,
  multinomial,
  binomial,
  'negative-binomial': negativeBinomial,
  gamma,
  tweedie,
  ordinal,
};

/** A study's `loss`. */
export type FamilyName = keyof typeof FAMILIES;
export const FAMILY_NAMES = Object.keys(FAMILIES) as FamilyName[];

export const familyOf = (study: { loss: FamilyName } & Shape): Family => ({
  ...FAMILIES[study.loss],
  ...FAMILIES[study.loss].shaped?.(study),
});

export const FOR_OVERDISPERSION: FamilyName = 'negative-binomial';

/** What a target of more than two classes suggests. */
export const MANY_CLASSES: FamilyName = 'multinomial';

/** The default for a target of classes, or of numbers. */
export const familyFor = (isClasses: boolean): FamilyName => (isClasses ? 'logistic' : 'squared');

/** The default where an event column is named. */
export const FAMILY_FOR_EVENTS: FamilyName = 'cox';

/** For `cbind(events, others)`, and for a target with an exposure. */
export const [FAMILY_FOR_TRIALS, FAMILY_FOR_COUNTS]: FamilyName[] = ['binomial', 'poisson'];
