import readWorkbook from 'read-excel-file/universal';
import { InputError } from '#shared/errors.ts';
import { TableBuilder } from '#shared/data/layout/builder.ts';
import { concat, type Bytes } from './bytes.ts';
import { LIMITS, tooLarge } from '#shared/data/limits.ts';
import type { ReadOptions, Reading } from '#shared/data/options.ts';
import { guessed, quoteAll } from '#shared/data/cells/remarks.ts';
import { Row } from '#shared/data/cells/row.ts';
import { matchKey } from '#shared/data/table.ts';
import { prepareWorkbook } from './workbook.ts';

interface Sheet {
  name: string;
  data: unknown[][];
  /** Cells that hold something. */
  size: number;
}

export async function readXlsx(bytes: Bytes, options: ReadOptions): Promise<Reading> {
  const sheets = await readSheets(bytes);
  const sheet = chooseSheet(bytes.name, sheets, options.sheet);
  let done = 0;
  const share = (): number => done / sheet.data.length;
  const builder = new TableBuilder({ name: bytes.name, format: 'xlsx', share }, options);
  for (const cells of sheet.data) {
    if (++done <= (options.skip ?? 0)) continue;
    const numbers = cells.map((cell) => (Number.isFinite(cell) ? (cell as number) : undefined));
    builder.add(Row.of(done, cells.map(textOf), numbers));
  }

  const reading = builder.finish();
  const names = sheets.filter(({ size }) => size > 0).map(({ name }) => name);
  if (names.length > 1 && options.sheet === undefined) {
    reading.remarks.unshift(guessed(`Of the sheets ${quoteAll(names)}, "${sheet.name}" is read`, 'sheet'));
  }
  return { ...reading, detected: { ...reading.detected, sheet: sheet.name, sheets: names } };
}

async function readSheets({ name, chunks }: Bytes): Promise<Sheet[]> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    size += chunk.length;
    if (size > LIMITS.workbookBytes) throw tooLarge(name, LIMITS.workbookBytes, 'bytes for a workbook');
  }
  try {
    const sheets = await readWorkbook(prepareWorkbook(name, concat(parts)));
    return sheets.map(({ sheet, data }) => ({
      name: sheet,
      data,
      size: data.reduce((sum, row) => sum + row.filter((cell) => cell !== null).length, 0),
    }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${name} is not a workbook that can be read: it may be damaged or cut short. Save it again, as xlsx or CSV.`,
    );
  }
}

/** Unless told, the first sheet that is not dwarfed by another, as a cover or a page of notes is. */
function chooseSheet(file: string, sheets: Sheet[], wanted: string | undefined): Sheet {
  const largest = Math.max(...sheets.map(({ size }) => size));
  if (!(largest > 0)) throw new InputError(`${file} is empty. Export it again.`);
  if (wanted === undefined) return sheets.find(({ size }) => size > largest / 4)!;
  const sheet = sheets.find(({ name }) => matchKey(name) === matchKey(wanted)) ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  throw new InputError(
    `${file} has no sheet "${wanted}". Its sheets are ${quoteAll(sheets.map(({ name }) => name))}.`,
  );
}

function textOf(cell: unknown): string {
  if (cell instanceof Date) return cell.toJSON()?.replace(/(T00:00:00)?\.\d+Z$/, '') ?? '#date out of range';
  return typeof cell === 'boolean' ? String(cell).toUpperCase() : String(cell ?? '');
}
