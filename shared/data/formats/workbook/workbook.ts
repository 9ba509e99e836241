import { LIMITS, tooLarge } from '#shared/data/limits.ts';
import { Archive, WORKBOOK } from './archive.ts';
import { formatsOfStyles } from './number-formats.ts';
import { rangeOf, readGrid, type Common, type Grid, type Range } from './sheet.ts';
import { elementsOf, isOn, Runs, unescaped, walk, type Attributes } from './xml.ts';

export interface Sheet extends Grid {
  name: string;
  hidden: boolean;
  /** The total rows of the ranges that are formatted as tables. */
  totals: Range[];
}

/** Every sheet in the order of its tab; a chart sheet is an empty one. Throws where the file is damaged. */
export function readWorkbook(file: string, packed: Uint8Array): Sheet[] {
  const archive = new Archive(file, packed);
  const links = archive.linksOf(WORKBOOK);
  const partOf = (wanted: string): string =>
    archive.take(links.find(({ kind }) => kind === wanted)?.path ?? `xl/${wanted}.xml`);
  let cells = 0;
  const common: Common = {
    strings: sharedStrings(partOf('sharedStrings')),
    formats: formatsOfStyles(partOf('styles')),
    from1904: false,
    computesOnLoad: false,
    spend(more) {
      cells += more;
      if (cells > LIMITS.workbookCells) throw tooLarge(file, LIMITS.workbookCells, 'cells in a workbook');
    },
  };
  const tabs: Attributes[] = [];
  walk(archive.take(WORKBOOK), {
    open(tag, attributes) {
      if (tag === 'sheet' && tabs.push(attributes) > LIMITS.sheets)
        throw tooLarge(file, LIMITS.sheets, 'sheets');
      if (tag === 'workbookPr') common.from1904 ||= isOn(attributes.date1904);
      if (tag === 'calcPr') common.computesOnLoad = isOn(attributes.fullCalcOnLoad);
    },
  });

  const linkOf = new Map(links.map((link) => [link.id, link]));
  return tabs.map(({ name = '', state = 'visible', id = '' }) => {
    const { kind, path = '' } = linkOf.get(id) ?? {};
    const xml = kind === 'worksheet' ? archive.take(path) : '';
    if (kind === 'worksheet' && xml === '') throw new Error('A sheet is lacking.');
    const grid = readGrid(xml, common);
    const totals = totalsOf(archive, path);
    // Ranges may overlap in a hostile file, and each is gone through cell by cell.
    const lastLine = grid.rows.at(-1)?.line ?? 0;
    for (const range of [...grid.merges, ...totals]) {
      range.bottom = Math.min(range.bottom, lastLine);
      range.right = Math.min(range.right, grid.width - 1);
      common.spend(Math.max(0, range.bottom - range.top + 1) * Math.max(1, range.right - range.left + 1));
    }
    return { ...grid, name: unescaped(name), hidden: state !== 'visible', totals };
  });
}

function sharedStrings(xml: string): string[] {
  const strings: string[] = [];
  const runs = new Runs();
  walk(xml, {
    close: (tag, text) => (tag === 'si' ? strings.push(runs.take().trim()) : runs.close(tag, text)),
  });
  return strings;
}

function totalsOf(archive: Archive, sheetPath: string): Range[] {
  return archive
    .linksOf(sheetPath)
    .flatMap(({ kind, path }) => (kind === 'table' ? elementsOf(archive.take(path), 'table') : []))
    .flatMap(({ ref, totalsRowCount }) => (ref && Number(totalsRowCount) > 0 ? rangeOf(ref) : []))
    .map((range) => ({ ...range, top: range.bottom }));
}
