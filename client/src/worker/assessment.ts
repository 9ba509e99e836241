import type { PlanReview } from '#shared/analyses/review.ts';
import type { LoneRows } from '#shared/design/lone-rows/find.ts';
import type { Notice } from '#shared/errors.ts';
import type { Block, Reach } from '#shared/privacy/standing.ts';

export interface Assessment extends PlanReview {
  warnings: string[];
  /** Its message is the last of the warnings. */
  loneRows?: LoneRows;
  /** Absent if the file could not be checked. */
  reach?: Reach;
  /** Those that the file must have. */
  columns?: string[];
  /** If the plan itself is at fault, nothing else was looked at. */
  invalidity?: Block;
  /** Under differential privacy: how the file is read, and where that may surprise. */
  reading?: { choices?: string; notices: Notice[] };
}

export const unassessed = (rows: number): Assessment => ({
  rows,
  usable: 0,
  costliest: null,
  terms: 0,
  flow: [],
  analyses: [],
  warnings: [],
  departures: [],
  fault: null,
});
