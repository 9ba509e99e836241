import { strFromU8, strToU8, unzipSync, zipSync, type Unzipped } from 'fflate';
import { InputError } from '#shared/errors.ts';
import { LIMITS, tooLarge } from '#shared/data/limits.ts';

const SHEET = /^xl\/worksheets\/[^/]+\.xml$/;
/** A cell with content: its attributes and what it holds. */
const CELL = /<(?:\w+:)?c( [^<>]*[^/<>])>((?:[^<]|<(?!\/?(?:\w+:)?c[ >]))*)<\/(?:\w+:)?c>/g;
const VALUE = /(?<=<(?:\w+:)?v>)[^<]+/;
const BUILT_IN_PERCENT_FORMATS = ['9', '10'];

const attribute = (tag: string, name: string): string | undefined => tag.match(` ${name}="([^"]*)"`)?.[1];

/**
 * Makes a workbook safe and faithful for read-excel-file, which unpacks without limit (in workers that the
 * page's security policy forbids), hides percent formats, and takes errors and uncomputed formulas for blanks.
 */
export function prepareWorkbook(name: string, packed: Uint8Array): ArrayBuffer {
  const parts = unpack(name, packed);
  if (!parts['xl/workbook.xml']) {
    throw new InputError(
      `${name} is a zip archive but not an xlsx workbook. Unpack it, or save the table as xlsx or CSV.`,
    );
  }
  const percentStyles = findPercentStyles(strFromU8(parts['xl/styles.xml'] ?? new Uint8Array()));
  let cells = 0;
  for (const path of Object.keys(parts).filter((part) => SHEET.test(part))) {
    const xml = strFromU8(parts[path]);
    cells += extentOf(xml);
    if (cells > LIMITS.workbookCells) throw tooLarge(name, LIMITS.workbookCells, 'cells in a workbook');
    if (percentStyles.size > 0 || /t="e"|<(\w+:)?f[ >]/.test(xml)) {
      parts[path] = strToU8(
        xml.replace(CELL, (cell, tag, content) => asSeen(tag, content, percentStyles) ?? cell),
      );
    }
  }
  return zipSync(parts, { level: 0 }).buffer as ArrayBuffer;
}

/** fflate writes no more than the size that a part declares, so the declared sizes bound the memory. */
function unpack(name: string, packed: Uint8Array): Unzipped {
  let total = 0;
  return unzipSync(packed, {
    filter: (part) => {
      if (!/\.(xml|rels)$/.test(part.name)) return false;
      total += Math.max(part.originalSize, part.size);
      if (total > LIMITS.unpackedWorkbookBytes)
        throw tooLarge(name, LIMITS.unpackedWorkbookBytes, 'unpacked bytes');
      return true;
    },
  });
}

/** The cells of the rectangle that the parser fills in, however few of them are in the file. */
function extentOf(xml: string): number {
  let [rows, columns] = [0, 1];
  for (const [, letters, digits, selfClosing] of xml.matchAll(/ r=["']([A-Z]*)(\d+)["'][^<>/]*(\/?)/g)) {
    rows = Math.max(rows, Number(digits));
    if (selfClosing) continue;
    columns = Math.max(
      columns,
      [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0),
    );
  }
  // An empty row costs as much as several cells.
  return rows * Math.max(columns, 8);
}

function findPercentStyles(styles: string): Set<string> {
  const tags = (xml: string, name: string): string[] =>
    xml.match(new RegExp(`<(\\w+:)?${name} [^<>]*>`, 'g')) ?? [];
  // A sign in quotes or after a backslash is only a label: it does not scale the number.
  const scales = (code = ''): boolean => code.replace(/&quot;.*?&quot;|\\./g, '').includes('%');
  const custom = tags(styles, 'numFmt').filter((tag) => scales(attribute(tag, 'formatCode')));
  const formats = new Set([...BUILT_IN_PERCENT_FORMATS, ...custom.map((tag) => attribute(tag, 'numFmtId'))]);
  const cellStyles = tags(styles.split('cellXfs')[1] ?? '', 'xf');
  return new Set(
    cellStyles.flatMap((tag, index) =>
      formats.has(attribute(tag, 'numFmtId') ?? '0') ? [String(index)] : [],
    ),
  );
}

/** Rewrites a cell as the text that a CSV export would hold, where the parser would lose something. */
function asSeen(tag: string, content: string, percentStyles: Set<string>): string | undefined {
  const [value, type] = [VALUE.exec(content)?.[0], attribute(tag, 't') ?? 'n'];
  const text = (shown: string): string => `<c r="${attribute(tag, 'r')}" t="str"><v>${shown}</v></c>`;
  if (value === undefined) {
    return type !== 'str' && /<(\w+:)?f[ >]/.test(content) ? text('#formula never computed') : undefined;
  }
  if (type === 'e') return text(value);
  if (type !== 'n' || !percentStyles.has(attribute(tag, 's') ?? '0')) return undefined;
  // A fourth decimal keeps 12.345% from looking like thousands.
  return text(`${Number((Number(value) * 100).toPrecision(15))}%`.replace(/(\.\d{3})%/, '$10%'));
}
