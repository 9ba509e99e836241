import { RowCost, type LocalCost } from '#shared/optim/cost.ts';
import { OwnInterceptCost } from '#shared/optim/own-intercept.ts';
import { RandomInterceptCost } from '#shared/optim/random-intercept.ts';
import type { Family } from './family.ts';

const around = (family: Family, wrap: (cost: RowCost) => LocalCost): Family => ({
  ...family,
  cost(terms) {
    const cost = family.cost(terms);
    if (!(cost instanceof RowCost)) throw new TypeError(`${family.title} has no site intercepts`);
    return wrap(cost);
  },
});

/** The family, with each site's intercept solved for at that site. */
export const withSiteIntercepts = (family: Family): Family =>
  around(family, (cost) => new OwnInterceptCost(cost));

/** @param variance of the sites' effects. Where the rows have a variance too, it is the ratio of the two. */
export const withRandomIntercept = (family: Family, variance: number, meanWeight: number): Family =>
  around(
    family,
    (cost) => new RandomInterceptCost(cost, variance, family.estimatesVariance ? 1 : meanWeight),
  );
