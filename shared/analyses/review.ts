// What a site finds of a plan before Ready. Nothing here leaves the site.
import { columnsRead } from '#shared/cohort/parse.ts';
import { matchKey, type Table } from '#shared/data/table.ts';
import type { LoneRows } from '#shared/design/lone-rows/find.ts';
import { InputError } from '#shared/errors.ts';
import { onlyStudy, REGRESSION, type Plan } from '#shared/plan/plan.ts';
import type { Demands } from '#shared/privacy/demands.ts';
import { namesReached, type Block, type Reach } from '#shared/privacy/standing.ts';
import type { ReleasedRows } from '#shared/release/row-sets.ts';
import type { Departure } from '#shared/study/departures.ts';
import { checkHeader, faultOf, reviewShard, type Review } from '#shared/study/review.ts';
import type { Study } from '#shared/study/study.ts';
import { analysesOf } from './index.ts';
import { checkPlan } from './plan-file.ts';
import { Site } from './site.ts';

/** `usable` and `terms` are the most of any analysis. */
export interface PlanReview extends Review {
  /** The rows read, then those left after each step of `include`. Empty at a fault before that. */
  flow: number[];
  /** Those that `sameRows` leaves. */
  completeRows?: number;
  /** In the plan's order, as far as a fault let it get. A regression has a review of its own. */
  analyses: { usable: number; review?: Review }[];
  /** The name of the analysis that has the fault. */
  faultIn?: string;
}

/** For a plan from a peer. Nothing else here takes one that fails. */
export function invalidity(plan: Plan): Block | undefined {
  try {
    checkPlan(plan);
    return undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return {
      kind: 'invalid',
      message: `The host’s plan fails its check, so it cannot be agreed to. ${error.message}`,
    };
  }
}

const expressionsOf = ({ derive, include, analyses }: Plan): string[] => [
  ...derive.map(({ expression }) => expression),
  ...include,
  ...analyses.flatMap(({ where }) => where ?? []),
];

/** All that a plan reads of a site's file, or only what the file must have. */
export const fileColumns = (plan: Plan, which: 'read' | 'needed' = 'read'): string[] =>
  columnsRead(plan, {
    columns: analysesOf(plan).flatMap(({ analysis, spec }) => {
      const optional = new Set(which === 'needed' ? analysis.optional?.(spec) : []);
      return (analysis.inputs ?? analysis.columns)(spec).filter((name) => !optional.has(name));
    }),
    expressions: expressionsOf(plan),
  });

export const studiesOf = (plan: Plan): Study[] =>
  analysesOf(plan).flatMap(({ kind, spec }) => (kind === REGRESSION ? (spec as Study) : []));

export function reachOf(table: Table, plan: Plan): Reach {
  const isOpenEnded = studiesOf(plan).some(({ openEnded }) => openEnded);
  const isComputed =
    expressionsOf(plan).length > 0 ||
    analysesOf(plan).some(({ analysis, spec }) => analysis.computes?.(spec));
  return { columns: namesReached(table, fileColumns(plan), isOpenEnded), isOpenEnded, isComputed };
}

/** One for each column. A derived column has no values in the file to rename. */
function departuresIn({ derive }: Plan, analyses: PlanReview['analyses']): Departure[] {
  const derived = new Set(derive.map(({ name }) => matchKey(name)));
  const all = analyses
    .flatMap(({ review }) => review?.departures ?? [])
    .sort((a, b) => Number(a.miscodesTarget) - Number(b.miscodesTarget));
  return [...new Map(all.map((each) => [matchKey(each.column), each]))].map(([key, each]) =>
    derived.has(key) ? { ...each, mapping: [] } : each,
  );
}

export function reviewPlan(shard: Table, plan: Plan): PlanReview {
  const study = onlyStudy(plan);
  if (study && !study.inline) {
    const review = reviewShard(shard, study);
    return { ...review, flow: [shard.rows], analyses: [{ usable: review.usable, review }] };
  }
  const analyses: PlanReview['analyses'] = [];
  const found: Omit<PlanReview, 'usable' | 'terms' | 'departures'> = {
    rows: shard.rows,
    costliest: null,
    fault: null,
    flow: [],
    analyses,
  };
  let isHeaderFault = true;
  try {
    checkHeader(shard, fileColumns(plan, 'needed'));
    isHeaderFault = false;
    const site = new Site(shard, plan);
    found.flow = site.flow;
    if (plan.sameRows) found.completeRows = site.cohort.rows;
    for (const { kind, spec, table, use } of site.uses())
      analyses.push({
        usable: use.rows.length,
        ...(kind === REGRESSION && { review: reviewShard(table, spec as Study) }),
      });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const faultIn = found.flow.length > 0 ? plan.analyses[analyses.length].name : undefined;
    Object.assign(found, { fault: faultOf(error), isHeaderFault, faultIn });
  }
  const notices = new Map(
    analyses.flatMap(({ review }) => review?.outcomeNotices ?? []).map((each) => [each.message, each]),
  );
  return {
    ...found,
    usable: found.fault ? 0 : Math.max(...analyses.map(({ usable }) => usable)),
    terms: Math.max(0, ...analyses.map(({ review }) => review?.terms ?? 0)),
    departures: departuresIn(plan, analyses),
    ...(study && analyses[0]?.review),
    ...(notices.size > 0 && { outcomeNotices: [...notices.values()] }),
  };
}

export function loneRowsOf(
  shard: Table,
  plan: Plan,
  demands: Demands,
  released: readonly ReleasedRows[],
): LoneRows | undefined {
  try {
    return new Site(shard, plan).loneRows(demands, released);
  } catch (error) {
    // A shard that does not fit cannot take part at all, and its review says why.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
