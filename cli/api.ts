import * as reader from '#shared/data/read.ts';
import type { Table } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import type { Model } from '#shared/model/model.ts';
import { draftStudy, type StudyOptions } from '#shared/study/draft.ts';
import { fitTables, type NetworkOptions } from './fit-tables.ts';
import { readPath } from './read.ts';

export { joinRoom as join, type JoinOptions, type Terms } from './join-room.ts';
export type { ReadControl, ReadOptions, ReadResult, Source } from '#shared/data/read.ts';
export { remapTable, type Remapping } from '#shared/data/remap.ts';
export type { Table } from '#shared/data/table.ts';
export { InputError, RunError } from '#shared/errors.ts';
export { coefficientsCsv, predictionsCsv } from '#shared/model/csv.ts';
export type { Model } from '#shared/model/model.ts';
export { parseModel } from '#shared/model/parse.ts';
export { predict, type Predictions } from '#shared/model/predict.ts';
export { reportHtml } from '#shared/model/report.ts';

/** Reads a table from a path, or from a `File`. */
export function readTable(
  file: string | reader.Source,
  options?: reader.ReadOptions,
  control?: reader.ReadControl,
): Promise<reader.ReadResult> {
  return typeof file === 'string'
    ? readPath(file, options, control)
    : reader.readTable(file, options, control);
}

export type FitOptions = StudyOptions & Omit<NetworkOptions, 'observe'>;

/** Runs a whole federation in this process, one agent a table. Look at the model's `converged` before using it. */
export async function fit(tables: readonly Table[], options: FitOptions): Promise<Model> {
  if (tables.length === 0) throw new InputError('There is no table to fit. Pass at least one.');
  const { study, notices } = draftStudy(options, tables);
  for (const notice of notices) options.onNotice?.(notice);
  const [{ model }] = await fitTables(tables, study, options);
  return model;
}
