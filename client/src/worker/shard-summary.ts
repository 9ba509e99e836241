import { isBinary } from '#shared/data/declared.ts';
import type { ColumnSummary, Preview, ReadResult } from '#shared/data/options.ts';
import { previewOf } from '#shared/data/preview.ts';
import { storedValues } from '#shared/data/sparse.ts';
import { dateText, rowsIn, type Column, type ColumnRemark, type Table } from '#shared/data/table.ts';
import { sortLevels } from '#shared/study/levels.ts';

const FEW_VALUES = 30;

export interface ShardColumn extends ColumnSummary {
  /** Every value that occurs, in order; null where there are many. */
  values: string[] | null;
  remarks?: ColumnRemark[];
  isDerived?: boolean;
  /** Known without its values. */
  isBinary?: boolean;
}

/** What the page knows of the table that its worker keeps. */
export interface ShardSummary extends Pick<ReadResult, 'detected' | 'remarks' | 'ambiguities'> {
  name: string;
  rows: number;
  sparse: boolean;
  /** The names in the file, before any is mapped. They run alongside `columns`. */
  ownNames: string[];
  columns: ShardColumn[];
  preview: Preview;
}

export function fewValues(column: Column): string[] | null {
  if (rowsIn(column) === 0) return column.declared?.levels ?? null;
  if (column.type === 'text') return column.levels.length > FEW_VALUES ? null : sortLevels(column.levels);
  const seen = new Set<number | string>(column.strays.values());
  const values = storedValues(column);
  if (values.length < rowsIn(column)) seen.add(0);
  for (let row = 0; row < values.length && seen.size <= FEW_VALUES; row++) {
    if (!Number.isNaN(values[row])) seen.add(dateText(column, row) ?? values[row]);
  }
  return seen.size > FEW_VALUES ? null : sortLevels([...seen].map(String));
}

export const columnsOf = (table: Table, preview = previewOf(table)): ShardColumn[] =>
  table.columns.map((column, index) => ({
    ...preview.columns[index],
    values: fewValues(column),
    remarks: column.remarks,
    ...(table.rows === 0 && { isBinary: isBinary(column) }),
    ...(column.derivation && { isDerived: true }),
  }));

export const summaryWith = (summary: ShardSummary, more: readonly ShardColumn[]): ShardSummary =>
  more.length > 0 ? { ...summary, columns: [...summary.columns, ...more] } : summary;

/** @param table the table that was read, after mapping */
export function summarize(read: ReadResult, table: Table): ShardSummary {
  const preview = table === read.table ? read.preview : previewOf(table);
  const ownNames = read.table.columns.map(({ name }) => name);
  return {
    name: table.name,
    rows: table.rows,
    sparse: table.sparse,
    detected: read.detected,
    remarks: read.remarks.filter(({ columns }) => !columns),
    ambiguities: read.ambiguities,
    ownNames,
    columns: columnsOf(table, preview),
    preview,
  };
}
