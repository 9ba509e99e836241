// SAS's sas7bdat: pages of one size that hold subheaders, rows or both. Packed rows are subheaders.
import type { Dataset } from './dataset.ts';
import { ascii, BATCH_BYTES, check, part, unsigned, type Input } from './input.ts';
import { Dictionary } from './sas-dictionary.ts';

const PAGE = { kind: 0xf00, rows: 0x100, mixed: 0x200, amendments: 0x400, hasDeleted: 0x80, index: 0x8000 };
/** A subheader's state, where it has content: as it is or packed, and either of them moved from another page. */
const [PLAIN, PACKED] = [
  [0, 2],
  [4, 6],
];
const ENCODINGS: Record<number, string> = {
  20: 'utf-8',
  39: 'windows-874',
  40: 'iso-8859-15',
  49: 'ibm866',
  51: 'windows-874',
  69: 'macintosh',
  118: 'big5',
  123: 'big5',
  125: 'gb18030',
  126: 'gbk',
  134: 'euc-jp',
  136: 'euc-kr',
  138: 'shift_jis',
  140: 'euc-kr',
  141: 'euc-kr',
  205: 'gb18030',
};

function encodingOf(code: number): string | undefined {
  if (code >= 29 && code <= 37) return `iso-8859-${code - 28}`;
  if (code >= 60 && code <= 68) return `windows-${1190 + code}`;
  // None, ASCII and "any" say nothing.
  return [0, 28, 204].includes(code) ? undefined : (ENCODINGS[code] ?? `sas-${code}`);
}

export async function read(input: Input, dataset: Dataset): Promise<void> {
  const header = await input.copy(256);
  const word = header[32] === 0x33 ? 8 : 4;
  const shift = header[35] === 0x33 ? 4 : 0;
  const isLittle = header[37] === 1;
  const [headerSize, pageSize] = [196, 200].map((at) => unsigned(header, at + shift, 4, isLittle));
  const count = unsigned(header, 204 + shift, word, isLittle);
  dataset.text.declare(encodingOf(header[70]));
  await input.skip(headerSize - header.length);
  // Stat/Transfer, which gives this release, may leave out the padding before rows.
  const pages = new Pages(dataset, word, isLittle, !ascii(header, 216).includes('9.0000M0'));
  for (let page = 0; page < count; page++) pages.add(await input.take(pageSize));
  pages.finish();
}

class Pages {
  readonly #dictionary: Dictionary;
  /** Rows that come one by one wait here. It is made at the first row, when the columns are known. */
  #batch?: Uint8Array;
  #filled = 0;
  #seen = 0;

  constructor(
    private readonly dataset: Dataset,
    private readonly word: number,
    private readonly isLittle: boolean,
    private readonly alwaysPads: boolean,
  ) {
    this.#dictionary = new Dictionary(dataset, word, isLittle);
  }

  add(page: Uint8Array): void {
    const { word, isLittle } = this;
    const dictionary = this.#dictionary;
    const int = (at: number, size = word): number => unsigned(page, at, size, isLittle);
    const [type, blocks, subheaders] = [0, 2, 4].map((at) => int(4 * word + at, 2));
    if (type & PAGE.index) return;
    const kind = type & PAGE.kind;
    let at = 4 * word + 8;
    for (let left = kind === PAGE.rows ? 0 : subheaders; left > 0; left--, at += 3 * word) {
      const [from, length, state] = [int(at), int(at + word), page[at + 2 * word]];
      const isPacked = PACKED.includes(state);
      if (length === 0 || !(isPacked || PLAIN.includes(state))) continue;
      check(from + length <= page.length);
      // A row that packing would not shorten is stored as it is, and may start like a subheader.
      const fitsRow = dictionary.unpack && page[at + 2 * word + 1] === 1 && length === dictionary.rowLength;
      const isRow = isPacked || (fitsRow && this.#batch && kind !== PAGE.amendments);
      if (isRow || (!dictionary.add(part(page, from, length)) && fitsRow))
        this.#addRow(page, from, length, isPacked);
    }
    if (kind !== PAGE.rows && kind !== PAGE.mixed) return;

    if (at % 8 && (this.alwaysPads || [0, 0x20202020].includes(int(at, 4)))) at += 4;
    const { rowLength, rows, mixedRows } = dictionary;
    const count = kind === PAGE.rows ? blocks : Math.min(mixedRows, rows - this.#seen);
    const records = part(page, at, count * rowLength);
    this.#seen += count;
    this.#flush();
    if (!(type & PAGE.hasDeleted)) return this.dataset.addRecords(records, count);
    // A bit for each row, some way after the last.
    const deleted = part(page, at + records.length + int(3 * word), Math.ceil(count / 8));
    for (let row = 0; row < count; row++)
      if (!(deleted[row >> 3] & (0x80 >> (row & 7))))
        this.#addRow(records, row * rowLength, rowLength, false);
  }

  finish(): void {
    this.#flush();
    this.#dictionary.describe();
  }

  #addRow(page: Uint8Array, from: number, length: number, isPacked: boolean): void {
    const { rowLength, unpack } = this.#dictionary;
    const batch = this.#batch && this.#filled + rowLength <= this.#batch.length ? this.#batch : this.#flush();
    const start = this.#filled;
    this.#filled += rowLength;
    if (!isPacked) return batch.set(part(page, from, length), start);
    check(unpack);
    unpack(page, from, from + length, batch, start, this.#filled);
  }

  #flush(): Uint8Array {
    const { rowLength, rows, deleted } = this.#dictionary;
    if (!this.#batch) {
      this.dataset.declareRecords(this.#dictionary.describe(), rowLength, rows - deleted);
      this.#batch = new Uint8Array(BATCH_BYTES + rowLength);
    }
    check(this.#filled % rowLength === 0);
    this.dataset.addRecords(this.#batch, this.#filled / rowLength);
    this.#filled = 0;
    return this.#batch;
  }
}
