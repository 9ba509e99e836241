import { RowCost } from '#shared/optim/cost.ts';
import { OwnInterceptCost } from '#shared/optim/own-intercept.ts';
import type { Family } from './family.ts';

/** The family, with each site's intercept solved for at that site. */
export const withSiteIntercepts = (family: Family): Family => ({
  ...family,
  cost(terms) {
    const cost = family.cost(terms);
    if (!(cost instanceof RowCost)) throw new TypeError(`${family.title} has no site intercepts`);
    return new OwnInterceptCost(cost);
  },
});
