import { InputError } from '#shared/errors.ts';

export const LIMITS = {
  /** Of a file, packed or unpacked. */
  bytes: 4e9,
  /** A workbook is held in memory whole. */
  workbookBytes: 100e6,
  unpackedWorkbookBytes: 400e6,
  workbookCells: 50e6,
  sheets: 10_000,
  /** What a statistical file makes its reader hold at once, as a Parquet file does with its index at the end. */
  heldBytes: 1e9,
  /** Real tables pack by a factor of 3 to 100; deflate's limit is about 1,000. */
  packingRatio: 500,
  lines: 10e6,
  lineLength: 10e6,
  columns: 50_000,
  cells: 250e6,
  /** In their place for LIBSVM, whose zeros cost nothing. */
  sparseColumns: 200_000,
  nonZeroCells: 100e6,
  /** Different words kept for a column, so that identifiers and free text cost little memory. */
  spellings: 5_000,
};

export const count = (amount: number): string => amount.toLocaleString('en-US');

export function tooLarge(file: string, limit: number, unit: string): InputError {
  return new InputError(
    `${file} is over the limit of ${count(limit)} ${unit}. Export only the rows and columns that the study needs.`,
  );
}

export function checkShape(file: string, rows: number, columns: number): void {
  if (columns > LIMITS.columns) throw tooLarge(file, LIMITS.columns, 'columns');
  if (rows * columns > LIMITS.cells) throw tooLarge(file, LIMITS.cells, 'cells');
}
