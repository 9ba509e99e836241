import { binomial } from './binomial.ts';
import { cox } from './cox.ts';
import { logistic } from './logistic.ts';
import { multinomial } from './multinomial.ts';
import { poisson } from './poisson.ts';
import { squared } from './squared.ts';

export const FAMILIES = { logistic, squared, poisson, cox, multinomial, binomial };

/** A study's `loss`. */
export type FamilyName = keyof typeof FAMILIES;
export const FAMILY_NAMES = Object.keys(FAMILIES) as FamilyName[];

/** What a target of more than two classes suggests. */
export const MANY_CLASSES: FamilyName = 'multinomial';

/** The default for a target of classes, or of numbers. */
export const familyFor = (isClasses: boolean): FamilyName => (isClasses ? 'logistic' : 'squared');

/** The default where an event column is named. */
export const FAMILY_FOR_EVENTS: FamilyName = 'cox';

/** For `cbind(events, others)`, and for a target with an exposure. */
export const [FAMILY_FOR_TRIALS, FAMILY_FOR_COUNTS]: FamilyName[] = ['binomial', 'poisson'];
