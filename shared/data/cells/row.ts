import { Ascii } from './ascii.ts';

const lineBytes = new Ascii();

/** Control characters, terminal colour codes and characters without width, which exports leave in cells. */
// eslint-disable-next-line no-control-regex
const INVISIBLE = /\x1b\[[\d;]*m|[\0-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\ufeff]/g;

const UNTIDY = /[^ -~]|^ | $| {2}/;

export const tidy = (text: string): string =>
  UNTIDY.test(text) ? text.replace(INVISIBLE, '').replace(/\s+/g, ' ').trim() : text;

/** A row of cells, as stretches of one string: most cells are numbers, and never need a string of their own. */
export class Row {
  /**
   * @param line in the file, counted from 1
   * @param ends where each cell ends; the next starts one character later
   * @param numbers cells that a spreadsheet stores as numbers, which leave no doubt about the decimal mark
   */
  constructor(
    readonly line: number,
    readonly text: string,
    readonly ends: ArrayLike<number>,
    readonly numbers?: (number | undefined)[],
  ) {}

  static of(line: number, cells: string[], numbers?: (number | undefined)[]): Row {
    let end = -1;
    const ends = cells.map((cell) => (end += cell.length + 1));
    return new Row(line, cells.join('\n'), ends, numbers);
  }

  static split(line: number, text: string, separator: number): Row {
    const ends: number[] = [];
    const ascii = lineBytes.of(text);
    const { length } = text;
    for (let at = 0; at < length; at++) if (ascii[at] === separator) ends.push(at);
    ends.push(text.length);
    return new Row(line, text, ends);
  }

  get width(): number {
    return this.ends.length;
  }

  /** Empty past the end of the row. */
  cell(index: number): string {
    if (index >= this.width) return '';
    return tidy(this.text.slice(index === 0 ? 0 : this.ends[index - 1] + 1, this.ends[index]));
  }

  cells(): string[] {
    return Array.from({ length: this.width }, (_, index) => this.cell(index));
  }

  /** The index of the first cell, from `start` on, that holds something; -1 if there is none. */
  firstFilled(start = 0): number {
    for (let index = start; index < this.width; index++) {
      const first = this.text.charCodeAt(index === 0 ? 0 : this.ends[index - 1] + 1);
      if ((first >= 48 && first <= 57) || this.cell(index) !== '') return index;
    }
    return -1;
  }
}

/** The most frequent value; of equals, the largest. */
export function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}
