import { InputError, type Notice } from '#shared/errors.ts';
import { TableBuilder } from '#shared/data/layout/builder.ts';
import { FixedBuilder } from '#shared/data/row-by-row/builder.ts';
import type { Bytes } from './bytes.ts';
import { concat } from './chunks.ts';
import { LIMITS, tooLarge } from '#shared/data/limits.ts';
import type { ReadOptions, Reading } from '#shared/data/options.ts';
import { quoteAll } from '#shared/data/cells/gather.ts';
import { guessed } from '#shared/data/cells/remarks.ts';
import { Row } from '#shared/data/cells/row.ts';
import { matchKey } from '#shared/data/table.ts';
import { applyRanges } from './workbook/ranges.ts';
import { doubtUncomputed, remarksOnSheet } from './workbook/remarks.ts';
import { readWorkbook, type Sheet } from './workbook/workbook.ts';

export async function readXlsx(bytes: Bytes, options: ReadOptions): Promise<Reading> {
  const sheets = await readSheets(bytes);
  const sheet = chooseSheet(bytes.name, sheets, options);
  const applied = applyRanges({
    ...sheet,
    ...(options.totals === 'keep' && { totals: [] }),
    // A merged cell would give one row's value to others.
    ...(options.rowByRow && { merges: [] }),
  });
  const reading = tableOf(bytes.name, sheet, options);
  if (!options.rowByRow) doubtUncomputed(reading.table);
  else if (sheet.merges.some(({ top, bottom }) => bottom > top && bottom > reading.table.lines[0]))
    reading.remarks.push({
      message: 'A merged cell counts for its first row only, and is missing in the others.',
    });
  const filled = sheets.filter(({ size }) => size > 0);
  return {
    ...reading,
    remarks: [
      ...(options.sheet === undefined ? remarksOnChoice(sheet, filled) : []),
      ...remarksOnSheet(sheet, applied, reading, options),
      ...reading.remarks,
    ],
    detected: {
      ...reading.detected,
      sheet: sheet.name,
      sheets: filled.map(({ name }) => name),
      ...(sheet.rows.some(({ hidden }) => hidden) && { hidden: options.hidden ?? 'read' }),
    },
  };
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
    return readWorkbook(name, concat(parts));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${name} is not a workbook that can be read: it may be damaged or cut short. Save it again, as xlsx or CSV.`,
    );
  }
}

/** Unless told, the first visible sheet that is not dwarfed by another, as a cover or a page of notes is. */
function chooseSheet(file: string, sheets: Sheet[], { sheet: wanted, rowByRow }: ReadOptions): Sheet {
  const filled = sheets.filter(({ size }) => size > 0);
  if (filled.length === 0) throw new InputError(`${file} is empty. Export it again.`);
  if (wanted === undefined) {
    const visible = filled.filter(({ hidden }) => !hidden);
    const candidates = visible.length > 0 ? visible : filled;
    // One row can tip a comparison of sizes.
    if (rowByRow) return candidates[0];
    const largest = Math.max(...candidates.map(({ size }) => size));
    return candidates.find(({ size }) => size > largest / 4)!;
  }
  const sheet = sheets.find(({ name }) => matchKey(name) === matchKey(wanted)) ?? sheets[Number(wanted) - 1];
  if (sheet?.size) return sheet;
  throw InputError.remedied(
    `${file} has no ${sheet ? 'cells in ' : ''}sheet "${wanted}". Its sheets with cells are ${quoteAll(filled.map(({ name }) => name))}.`,
    { reading: 'sheet' },
  );
}

function remarksOnChoice(chosen: Sheet, sheets: Sheet[]): Notice[] {
  if (sheets.length === 1 && !chosen.hidden) return [];
  const names = quoteAll(sheets.map(({ name }) => name));
  const hidden = sheets.filter((sheet) => sheet.hidden).map(({ name }) => name);
  const aside = hidden.length > 0 ? ` (hidden: ${quoteAll(hidden)})` : '';
  return [guessed(`Of the sheets ${names}${aside}, "${chosen.name}" is read`, 'sheet')];
}

function tableOf(name: string, { rows, width }: Sheet, options: ReadOptions): Reading {
  let [done, characters] = [0, 0];
  const builder = new (options.rowByRow ? FixedBuilder : TableBuilder)(
    { name, format: 'xlsx', share: () => done / rows.length },
    options,
  );
  for (const { line, cells, hidden } of rows) {
    done += 1;
    if (line <= (options.skip ?? 0) || (hidden && options.hidden === 'skip')) continue;
    const texts = Array<string>(width).fill('');
    const numbers = Array<number | undefined>(width);
    let length = 0;
    cells.forEach((cell, column) => {
      length += (texts[column] = String(cell ?? '')).length;
      if (typeof cell === 'number') numbers[column] = cell;
    });
    // Any number of cells can share one long string, so the file's size does not bound their text.
    characters += length;
    if (length > LIMITS.lineLength) throw tooLarge(name, LIMITS.lineLength, 'characters in a row');
    if (characters > LIMITS.unpackedWorkbookBytes)
      throw tooLarge(name, LIMITS.unpackedWorkbookBytes, 'unpacked bytes');
    builder.add(Row.of(line, texts, numbers));
  }
  return builder.finish();
}
