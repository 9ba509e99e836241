import type * as reader from '#shared/data/read.ts';
import type { Remapping } from '#shared/data/remap.ts';
import type { Table } from '#shared/data/table.ts';
import { studyOutcome, type Outcome, type PlanOutcome } from '#shared/agent/events.ts';
import type { Model } from '#shared/model/model.ts';
import * as scorer from '#shared/model/predict.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { checkFit, checkReading, checkRun } from './api-checks.ts';
import { COORDINATING, HOSTING, JOINING, JOINING_PLANS, REMAPPING } from './api-names.ts';
import { checkNames } from './check-names.ts';
import { coordinateRoom, type CoordinateOptions } from './coordinate.ts';
import { draftOn } from './draft-plan.ts';
import { fitTables, runTables, type FitOptions, type RunOptions } from './fit-tables.ts';
import { hostRoom, type HostOptions } from './host-room.ts';
import type { JoinOptions, PlanJoinOptions } from './join-options.ts';
import { joinRoom } from './join-room.ts';
import { readPath, readSource } from './read.ts';
import { throwWithFlags, withFlags, withKeys } from './remedies.ts';
import { remapTable as remap, rowByRow } from './row-by-row.ts';
import type { PlanFile } from '#shared/analyses/plan-file.ts';
import { InputError, RunError } from '#shared/errors.ts';
import type { PlanRecord } from '#shared/plan/record.ts';

export type { PlanFile } from '#shared/analyses/plan-file.ts';
export { approvalSheet } from '#shared/analyses/approval-sheet.ts';
export { recordHtml } from '#shared/analyses/present-record.ts';
export type { PlanRecord } from '#shared/plan/record.ts';
export type { FitOptions, RunOptions } from './fit-tables.ts';
export type { HostOptions } from './host-room.ts';
export { verifyRecord as verify, type Verification } from './verify-record.ts';
export type { JoinOptions, PlanJoinOptions, PlanTerms, Terms } from './join-options.ts';
export type { CoordinateOptions } from './coordinate.ts';
export { siteRecords, type SiteRecords } from './site-records.ts';
export type { ReadControl, ReadOptions, ReadResult, Source } from '#shared/data/read.ts';
export type { Remapping } from '#shared/data/remap.ts';
export type { Balance } from '#shared/privacy/ledger.ts';
export type { Table } from '#shared/data/table.ts';
export { InputError, RunError, type Notice, type Remedy } from '#shared/errors.ts';
export { coefficientsCsv } from '#shared/analyses/regression/present/csv.ts';
export { predictionsCsv } from '#shared/model/predictions-csv.ts';
export { methodsOf } from '#shared/analyses/regression/wording/methods.ts';
export type { Model } from '#shared/model/model.ts';
export { parseModel } from '#shared/model/parse.ts';
export type { Predictions } from '#shared/model/predict.ts';
export { rScriptOf } from '#shared/analyses/regression/r/script.ts';
export type { RScript } from '#shared/record/paper.ts';
export { reportHtml } from '#shared/analyses/regression/present/report.ts';
export { tableOne } from '#shared/analyses/describe/table-one.ts';

/** Reads a table from a path, or from a `File`. */
export async function readTable(
  file: string | reader.Source,
  options?: reader.ReadOptions,
  control?: reader.ReadControl,
): Promise<reader.ReadResult> {
  checkReading(options, control);
  const reading =
    typeof file === 'string' ? readPath(file, options, control) : readSource(file, options, control);
  const read = await reading.catch(throwWithFlags);
  return { ...read, notices: read.remarks.map((remark) => withFlags(remark)) };
}

/** Renames columns and levels. */
export function remapTable(table: Table, remapping: Remapping): Table {
  checkNames('remapTable', remapping, REMAPPING);
  return remap(table, remapping);
}

/** Takes part in a room over WebRTC, until a run that seats this peer ends. */
export function join(link: string, table: Table, options: PlanJoinOptions): Promise<PlanOutcome>;
export function join(link: string, table: Table, options: JoinOptions): Promise<Outcome>;
export async function join(
  link: string,
  table: Table,
  options: JoinOptions | PlanJoinOptions,
): Promise<Outcome | PlanOutcome> {
  const takesPlans = Boolean(Object(options).acceptPlan);
  if (takesPlans) checkNames('join', options, JOINING_PLANS);
  else checkNames('join', options, JOINING);
  const outcome = await joinRoom({ link }, table, options);
  return takesPlans ? outcome : studyOutcome(outcome);
}

/** Opens a room as one of its sites, and runs a plan once enough are ready. */
export async function host(table: Table, file: PlanFile, options: HostOptions): Promise<PlanOutcome> {
  checkNames('host', options, HOSTING);
  return hostRoom(table, file, options);
}

/** Opens a room as a host without rows, and gets the record once enough sites have run the plan. */
export async function coordinate(file: PlanFile, options: CoordinateOptions): Promise<PlanRecord> {
  checkNames('coordinate', options, COORDINATING);
  return coordinateRoom(file, options);
}

export function predict(...args: Parameters<typeof scorer.predict>): scorer.Predictions {
  try {
    return scorer.predict(...args);
  } catch (error) {
    return throwWithFlags(error, false);
  }
}

/** Runs a whole federation in this process, one agent a table. Look at the model's `converged` before using it. */
export async function fit(tables: readonly Table[], options: FitOptions): Promise<Model> {
  checkFit(tables, options);
  try {
    const shards = options.privacy
      ? await Promise.all(tables.map((table) => rowByRow(table, options.onNotice)))
      : tables;
    const { study, notices } = draftStudy(options, shards);
    for (const notice of notices) options.onNotice?.(withFlags(notice));
    const outcomes = await fitTables(shards, study, options);
    outcomes.forEach(({ model, ...own }, at) => options.onSite?.(model.sites[at], own));
    return outcomes[0].model;
  } catch (error) {
    return throwWithFlags(error);
  }
}

/** Runs a whole plan in this process, one agent a table. Look at the record's `converged` before using it. */
export async function run(
  tables: readonly Table[],
  file: PlanFile,
  options: RunOptions = {},
): Promise<PlanRecord> {
  checkRun(tables, options);
  try {
    const { plan, shards } = await draftOn(file, tables, options.onNotice);
    const outcomes = await runTables(shards, plan, { seed: plan.seed, ...options, keepsFlow: true });
    outcomes.forEach(({ record, own }, at) => options.onSite?.(record.sites[at], own));
    return outcomes[0].record;
  } catch (error) {
    if (error instanceof InputError || error instanceof RunError) error.message = withKeys(error);
    throw error;
  }
}
