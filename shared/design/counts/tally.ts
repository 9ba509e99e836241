import { placesAmong, type SparseCells } from '#shared/data/sparse.ts';

/** One number for each row. NaN is a missing cell. */
export interface Series {
  at(row: number): number;
  /** How many of these rows, from the place `from` on, have this value before one does not. Only for speed. */
  runOf?(value: number, rows: Int32Array, from: number): number;
  /** Present if it is 0 in all but these rows. Only for speed. */
  cells?: SparseCells;
}

/** Rows that all series are read on before the next: terms lie by rows, so these are then in the cache. */
const BLOCK = 32;

/** What a site knows by itself. Counting stops at the minimum, so the rest is complete only if `off` is below it. */
export class Tally {
  /** The rows off this site's own commonest value. No more than are off the pooled one. */
  off = 0;
  private lead = NaN;
  private leading = 0;
  /** The rows of each value, as far as they were counted while it did not lead. */
  private counts?: Map<number, number>;

  constructor(private readonly series: Series) {}

  get present(): number {
    return this.leading + this.off;
  }

  get rowsByValue(): Map<number, number> {
    const rows = new Map(this.counts);
    return this.leading > 0 ? rows.set(this.lead, this.leading) : rows;
  }

  count(rows: Int32Array, minimum: number): void {
    for (let i = 0; i < rows.length && this.off < minimum; i++) {
      const run = this.series.runOf?.(this.lead, rows, i) ?? 0;
      this.leading += run;
      if ((i += run) === rows.length) return;
      const value = this.series.at(rows[i]);
      if (value === this.lead) this.leading += 1;
      else if (!Number.isNaN(value)) this.countOther(value);
    }
  }

  /** In place of `count`, for all the rows at once. */
  countSparse({ rows: stored, values }: SparseCells, rows: Int32Array, minimum: number): void {
    const places = placesAmong(rows);
    let zeros = rows.length;
    for (let at = 0; at < stored.length; at++) if (places[stored[at]] >= 0) zeros -= 1;
    [this.lead, this.leading] = [0, zeros];
    for (let at = 0; at < stored.length && this.off < minimum; at++) {
      if (!(places[stored[at]] >= 0)) continue;
      if (values[at] === this.lead) this.leading += 1;
      else if (!Number.isNaN(values[at])) this.countOther(values[at]);
    }
  }

  private countOther(value: number): void {
    const count = (this.counts?.get(value) ?? 0) + 1;
    if (count > this.leading) {
      if (this.leading > 0) (this.counts ??= new Map()).set(this.lead, this.leading);
      [this.lead, this.leading] = [value, count];
    } else {
      (this.counts ??= new Map()).set(value, count);
      this.off += 1;
    }
  }
}

export function talliesOf(series: readonly Series[], rows: Int32Array, minimum: number): Tally[] {
  const tallies = series.map((each) => new Tally(each));
  series.forEach(({ cells }, j) => cells && tallies[j].countSparse(cells, rows, minimum));
  for (
    let from = 0, open = tallies.filter((_, j) => !series[j].cells);
    from < rows.length && open.length > 0;
    from += BLOCK
  ) {
    const block = rows.subarray(from, from + BLOCK);
    for (const tally of open) tally.count(block, minimum);
    open = open.filter(({ off }) => off < minimum);
  }
  return tallies;
}
