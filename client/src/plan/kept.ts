import type { PlanReview } from '#shared/analyses/review.ts';
import { counted } from '#shared/wording.ts';

/** Nothing until the site's file has been reviewed that far. */
export const keptWords = (review?: PlanReview, rows?: number): string | undefined =>
  review && rows !== undefined
    ? `keeps ${rows.toLocaleString('en')} of your ${counted(review.rows, 'row')}`
    : undefined;
