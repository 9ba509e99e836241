// What a number of rows can bear under differential privacy. It reads no row, and nothing of it is sent.
import type { Review } from '#shared/study/review.ts';
import type { Study } from '#shared/study/study.ts';
import { counted } from '#shared/wording.ts';
import { Accountant } from './accountant.ts';
import { noiseExcess } from './shared-noise.ts';

export type Budget = NonNullable<Study['privacy']>;

export interface Extent {
  /** At all sites together. */
  rows: number;
  terms: number;
  sites: number;
}

/** Rows for each term and unit of noise, from which public data gave a rough fit and a close one. */
const NEEDED = { rough: 15, close: 150 };

function rowsPerTerm(budget: Budget, sites: number, fit: keyof typeof NEEDED): number {
  return (NEEDED[fit] * noiseExcess(sites, budget.colluders)) / new Accountant(budget).mu;
}

/** The intercept counts as one more term. */
export const isTooFew = (budget: Budget, { rows, terms, sites }: Extent): boolean =>
  rows < (terms + 1) * rowsPerTerm(budget, sites, 'rough');

const rounded = (rows: number): string => Number(Math.ceil(rows).toPrecision(2)).toLocaleString('en');

export function outlookOf(budget: Budget, extent: Extent): string {
  const { rows, terms, sites } = extent;
  const [rough, close] = [rowsPerTerm(budget, sites, 'rough'), rowsPerTerm(budget, sites, 'close')];
  const given = `At ε = ${budget.epsilon}, ${counted(rows, 'row')} at ${counted(sites, 'site')}`;
  if (isTooFew(budget, extent)) {
    const borne = Math.floor(rows / rough) - 1;
    const ways = ['raise ε', borne > 0 && `keep to ${counted(borne, 'term')}`];
    if (sites > 2 && budget.colluders === undefined) ways.push('share the noise');
    return `${given} are too few for ${counted(terms, 'term')}: expect noise to swamp the coefficients. A rough fit takes about ${rounded((terms + 1) * rough)} rows. Find more rows, or ${ways.filter(Boolean).join(', or ')}.`;
  }
  return rows < (terms + 1) * close
    ? `${given} bear a rough fit of ${counted(terms, 'term')}, in which the strong effects show. A close one takes about ${rounded((terms + 1) * close)} rows.`
    : `${given} bear a close fit of ${counted(terms, 'term')}, but for rare levels, long tails and columns that nearly repeat others.`;
}

/** A peer knows only its own rows. */
export const extentFrom = ({ usable, terms }: Pick<Review, 'usable' | 'terms'>, sites: number): Extent => ({
  rows: sites * usable,
  terms,
  sites,
});

export function outlookFrom(budget: Budget, own: Pick<Review, 'usable' | 'terms'>, sites: number): string {
  const guess = sites > 1 ? ' This supposes that each site has as many rows as yours: no count is sent.' : '';
  return outlookOf(budget, extentFrom(own, sites)) + guess;
}
