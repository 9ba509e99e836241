import type { Dataset, Field } from './dataset.ts';
import { sasDate } from './dates.ts';
import { ascii, check, part, unsigned } from './input.ts';
import { unpackRoss, unpackRuns, type Unpack } from './sas-packing.ts';

const SIGNATURE = {
  rows: 0xf7f7f7f7,
  columns: 0xf6f6f6f6,
  counts: 0xfffffc00,
  format: 0xfffffbfe,
  places: 0xfffffffc,
  text: 0xfffffffd,
  list: 0xfffffffe,
  names: 0xffffffff,
};

/** A block of text, an offset and a length. */
type Reference = number[];

const scratch = new DataView(new ArrayBuffer(8));

/** A number may be stored without the last bytes of its fraction. Every missing value is a NaN. */
function numberOf(width: number, isLittle: boolean): Field['numberAt'] {
  check(width <= 8);
  if (width === 8) return (view, at) => view.getFloat64(at, isLittle);
  return (view, at) => {
    scratch.setFloat64(0, 0);
    for (let index = 0; index < width; index++)
      scratch.setUint8(index, view.getUint8(at + (isLittle ? width - 1 - index : index)));
    return scratch.getFloat64(0);
  };
}

/** What the subheaders of a sas7bdat file say about its rows and columns. */
export class Dictionary {
  rowLength = 0;
  /** With those that are deleted. */
  rows = 0;
  deleted = 0;
  /** At most, on a page that has subheaders too. */
  mixedRows = 0;
  unpack?: Unpack;
  readonly #fields: Field[] = [];
  readonly #texts: Uint8Array[] = [];
  readonly #names: Reference[] = [];
  readonly #formats: [format: Reference, label: Reference][] = [];
  #columns = 0;

  /** @param word 4 bytes, or 8 in a file of 64 bits */
  constructor(
    private readonly dataset: Dataset,
    private readonly word: number,
    private readonly isLittle: boolean,
  ) {}

  /** Returns whether it was a subheader of a known kind. */
  add(bytes: Uint8Array): boolean {
    const { word, isLittle } = this;
    if (bytes.length < word) return false;
    const int = (at: number, size = word): number => unsigned(bytes, at, size, isLittle);
    const reference = (at: number): Reference => [0, 2, 4].map((step) => int(at + step, 2));
    const entries = (size: number): number[] => {
      const length = Math.floor((bytes.length - 2 * word - 12) / size);
      this.dataset.checkSize(0, length);
      return Array.from({ length }, (_, index) => word + 8 + index * size);
    };
    const isPadded = word === 8 && !isLittle && [0, SIGNATURE.names].includes(int(0, 4));
    const signature = int(isPadded ? 4 : 0, 4);
    if (signature === SIGNATURE.rows)
      [this.rowLength, this.rows, this.deleted, this.mixedRows] = [5, 6, 7, 15].map((at) => int(at * word));
    else if (signature === SIGNATURE.columns) this.#columns = int(word);
    else if (signature === SIGNATURE.text) {
      const [, method] = /SASYZCR([L2])/.exec(ascii(bytes, word, 48)) ?? [];
      if (this.#texts.push(bytes.slice(word)) === 1 && method)
        this.unpack = method === 'L' ? unpackRuns : unpackRoss;
    } else if (signature === SIGNATURE.names) this.#names.push(...entries(8).map(reference));
    else if (signature === SIGNATURE.format)
      this.#formats.push([reference(3 * word + 22), reference(3 * word + 28)]);
    else if (signature === SIGNATURE.places) {
      for (const at of entries(word + 8)) {
        const [width, isText] = [int(at + word, 4), bytes[at + word + 6] !== 1];
        const numberAt = isText ? undefined : numberOf(width, isLittle);
        this.#fields.push({ name: '', offset: int(at), width, isText, numberAt });
      }
    }
    this.dataset.checkSize(0, Math.max(this.#names.length, this.#fields.length, this.#formats.length));
    return Object.values(SIGNATURE).includes(signature);
  }

  /** Call it again at the end: names and labels that were changed later have their text after the rows. */
  describe(): Field[] {
    check(this.#fields.length === this.#columns && this.#names.length >= this.#columns);
    const textAt = ([block, from, length]: Reference = []): string =>
      length && this.#texts[block] ? this.dataset.text.of(part(this.#texts[block], from, length)) : '';
    return this.#fields.map((field, index) => {
      const [format, label] = this.#formats[index] ?? [];
      const toDays = field.isText ? undefined : sasDate(textAt(format));
      return Object.assign(field, { name: textAt(this.#names[index]), label: textAt(label), toDays });
    });
  }
}
