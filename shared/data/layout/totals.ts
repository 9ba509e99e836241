import type { Cells } from '#shared/data/cells/cells.ts';
import { agreementOf, type Agreement } from './agreement.ts';
import { HINTED_BITS, Labels } from './labels.ts';
import { Series, type Span } from './tally.ts';

/** Rows, by index and in order, that are the sum or mean of others. */
export interface Totals {
  sure: number[];
  /** Chance could explain these. */
  doubtful: number[];
}

/** Evidence is in bits, after paying for each place that was tried: 20 is one clean table in a million. */
const SURE = 20;
/** One in about 4,000: such a row is pointed out, but kept unless the user says otherwise. */
const DOUBTFUL = 12;
/** Enough to go on to the next group, whose subtotal may bear it out. */
const PLAUSIBLE = 3;
const BESIDE_TOTAL = 10;
const FLAW = 10;
/** A label counts in full only beside figures that say this much themselves. */
const BITS_TO_TRUST_LABEL = 4;
/** The most summary rows at one end of a table. */
const MARGIN = 6;
/** Only so many of the last numeric columns give evidence. */
const MOST_COLUMNS = 24;
/** The columns that are searched row by row. The rest only judge what those find. */
const PROBES = 3;

type Direction = 1 | -1;

export function findTotals(columns: Cells[], numeric: number[], rows: number): Totals {
  return new Search(columns, numeric, rows).run();
}

class Search {
  readonly #columns: Series[];
  readonly #probes: Series[];
  readonly #labels: Labels;
  /** Rows that are no part of any sum: those found, and those named as a summary. */
  readonly #aside: Uint8Array;
  readonly #evidence = new Map<number, number>();

  constructor(
    columns: Cells[],
    numeric: number[],
    private readonly rows: number,
  ) {
    this.#aside = new Uint8Array(rows);
    this.#labels = new Labels(columns, rows);
    const measured = numeric.map((index) => columns[index]).filter((cells) => cells?.values);
    // Identifiers and years come first, and amounts last.
    this.#columns = measured
      .slice(-MOST_COLUMNS)
      .reverse()
      .map((cells) => new Series(cells, rows, this.#aside));
    const stride = Math.max(1, Math.floor(this.#columns.length / PROBES));
    this.#probes = this.#columns.filter((_, index) => index % stride === 0).slice(0, PROBES);
  }

  run(): Totals {
    const named = this.#labels.named();
    for (const row of named) this.#setAside(row, true);
    for (const { members, bits } of this.#labels.families()) this.#tryFamily(members, bits);
    this.#tryWhole(named);
    for (const direction of [1, -1] as const) this.#tryGroups(direction);
    if (this.#evidence.size > 0) this.#tryWhole(named);
    // A "Median" or an "SD" is borne out by a sum or mean beside it that does not count it.
    for (const row of named) {
      if (this.#endBlock(row).some((other) => this.#isSure(other))) this.#record(row, SURE);
    }
    // Otherwise "Max" may be a name, and its row belongs in the sums.
    const unproven = named.filter((row) => !this.#isSure(row) && !this.#labels.saysTotal(row));
    for (const row of unproven) this.#setAside(row, false);
    if (unproven.length > 0) this.#tryWhole(named);
    for (const row of named) this.#judgeByLabel(row);

    const found = [...this.#evidence.keys()].sort((a, b) => a - b);
    return {
      sure: found.filter((row) => this.#isSure(row)),
      doubtful: found.filter((row) => !this.#isSure(row)),
    };
  }

  /** Summaries of all other rows. */
  #tryWhole(named: number[]): void {
    const { rows } = this;
    for (const direction of [1, -1] as const) this.#tryMargin(direction);
    const largest = this.#probes.map((series) => this.#largestIn(series)).filter((row) => row >= 0);
    const central = this.#nearestToMean(largest);
    for (const row of new Set([...named, ...largest, ...central])) {
      const place = row === 0 || row === rows - 1 ? 1 : Math.log2(rows);
      this.#record(row, this.#weigh(row, [0, rows]) - place);
    }
    // The same total may stand above the table and below it.
    const ends = rows > 4 ? [0, rows - 1].map((row) => this.#weigh(row, [1, rows - 1]) - 2) : [0];
    for (const row of [0, rows - 1]) this.#record(row, Math.min(...ends));
    // A sum and a mean inside the table each spoil the other's figures.
    for (const sum of new Set(largest)) {
      for (const mean of central) {
        if (this.#aside[sum] || this.#aside[mean] || sum === mean) continue;
        const bits = this.#without(mean, () => this.#weigh(sum, [0, rows])) - 2 * Math.log2(rows);
        if (bits < SURE) continue;
        this.#record(sum, bits);
        this.#record(mean, Math.max(DOUBTFUL, this.#weigh(mean, [0, rows]) + BESIDE_TOTAL));
      }
    }
  }

  /** Takes the last rows, or the first, for a block of summaries of the rest. */
  #tryMargin(direction: Direction): void {
    const { rows } = this;
    for (let size = 1; size <= MARGIN && size <= (rows - 1) / 2; size++) {
      const span: Span = direction > 0 ? [0, rows - size] : [size, rows];
      const block = Array.from({ length: size }, (_, index) => (direction > 0 ? rows - size + index : index));
      const bits = block.map((row) => this.#weigh(row, span) - 1 - 2 * Math.log2(size));
      const best = Math.max(...bits);
      // A mean hardly moves when a real row is missing from it, so the row next to the data must fit too.
      const inner = direction > 0 ? 0 : size - 1;
      if (bits[inner] < -2 * Math.log2(size) - 1) continue;
      const beside = best >= SURE ? BESIDE_TOTAL : 0;
      block.forEach((row, index) => this.#record(row, bits[index] + beside));
      if (beside && !block.every((row) => this.#isSure(row))) return;
    }
  }

  /** Rows that are marked alike are subtotals together, or not at all. */
  #tryFamily(members: number[], labelBits: number): void {
    for (const direction of [1, -1] as const) {
      const fitting: number[] = [];
      let [pooled, failures] = [0, 0];
      let start = direction > 0 ? 0 : this.rows - 1;
      let span: Span = [0, 0];
      for (const row of direction > 0 ? members : members.toReversed()) {
        if (row !== start) span = spanOf(start, row);
        const adjoins = row === start;
        start = row + direction;
        const found = this.#agreement(row, span);
        if (fits(found)) {
          fitting.push(row);
          pooled += found.bits - 2 + (found.bits >= BITS_TO_TRUST_LABEL ? labelBits : 0);
        } else if (!adjoins && ++failures > 2 + fitting.length) break;
      }
      if (fitting.length < 2 || failures > fitting.length / 4) continue;
      // True groups leave no rows over.
      const open = start >= 0 && start < this.rows && !this.#aside[start];
      for (const row of fitting) this.#record(row, pooled - FLAW * (failures + Number(open)));
    }
  }

  /** Subtotals under their groups, or above them, found by their figures alone. */
  #tryGroups(direction: Direction): void {
    const { rows } = this;
    const first = direction > 0 ? 0 : rows - 1;
    const chain = new Map<number, number>();
    let [start, section] = [first, first];
    for (;;) {
      const next = this.#nextSum(start, direction, chain.size > 0);
      if (!next) break;
      const span = spanOf(start, next.row);
      chain.set(next.row, next.bits - Math.log2(span[1] - span[0]));
      // The group's mean, or the total of several groups, may follow.
      let from = next.row + direction;
      for (; from >= 0 && from < rows; from += direction) {
        if (this.#aside[from]) continue;
        const own = this.#weigh(from, span);
        if (own >= DOUBTFUL) chain.set(from, own);
        else {
          if (section === start || !this.#exceeds(from, next.row)) break;
          const [before, after] = spanOf(section, from);
          const parts = [...chain.keys()].filter((row) => row >= before && row < after && !this.#aside[row]);
          for (const row of parts) this.#setAside(row, true);
          const outer = this.#weigh(from, [before, after]);
          for (const row of parts) this.#setAside(row, false);
          if (outer < DOUBTFUL) break;
          chain.set(from, outer);
          section = from + direction;
        }
      }
      this.#record(next.row, chain.get(next.row)!);
      start = from;
    }
    const left = direction > 0 ? rows - start : start + 1;
    const pooled = left <= 1 && chain.size > 1 ? [...chain.values()].reduce((sum, bits) => sum + bits) : 0;
    for (const [row, bits] of chain) this.#record(row, Math.max(bits, pooled));
  }

  /** The first row from `start` on that is the sum of those before it. */
  #nextSum(start: number, direction: Direction, lone: boolean): { row: number; bits: number } | undefined {
    const probes = this.#probes.map(({ values }) => values);
    const [sums, peaks] = [new Float64Array(probes.length), new Float64Array(probes.length)];
    for (let row = start, count = 0; row >= 0 && row < this.rows; row += direction) {
      if (this.#aside[row]) continue;
      let near = false;
      for (let index = 0; index < probes.length; index++) {
        const value = probes[index][row];
        if (Number.isNaN(value)) continue;
        const size = Math.abs(value);
        if (size > peaks[index] || count === 1) {
          near ||= Math.abs(value - sums[index]) <= size / 20;
          peaks[index] = Math.max(size, peaks[index]);
        }
        sums[index] += value;
      }
      if (count++ < (lone ? 1 : 2) || !near) continue;
      const found = this.#agreement(row, spanOf(start, row));
      if (fits(found) && found.bits >= PLAUSIBLE) return { row, bits: found.bits + this.#labels.bits(row) };
    }
    return undefined;
  }

  /** The run of summaries that a row is part of, if it lies at an end of the table. */
  #endBlock(row: number): number[] {
    let [before, after] = [row, row];
    while (this.#aside[before - 1]) before--;
    while (this.#aside[after + 1]) after++;
    if (before > 0 && after < this.rows - 1) return [];
    return Array.from({ length: after - before + 1 }, (_, index) => before + index);
  }

  /** A "Total" may fit nothing because rows were filtered out since, or its figures are weighted. */
  #judgeByLabel(row: number): void {
    if (!this.#labels.saysTotal(row) || this.rows < 2) return;
    const atEnd = this.#endBlock(row).length > 0;
    const towers = this.#columns.some((series) => {
      const { most, count } = series.tally([0, this.rows]);
      return count > 1 && most > 0 && series.values[row] > 2 * most;
    });
    const odd = towers || this.#labels.hasGap(row);
    if (atEnd || odd) this.#record(row, atEnd && odd ? SURE : DOUBTFUL);
  }

  #largestIn({ values }: Series): number {
    let [found, largest] = [-1, 0];
    for (let row = 0; row < values.length; row++) {
      if (Math.abs(values[row]) > largest && !this.#aside[row])
        [found, largest] = [row, Math.abs(values[row])];
    }
    return found;
  }

  /** The row nearest to the mean of all, and the one nearest to the mean without the largest. */
  #nearestToMean(largest: number[]): number[] {
    const nearest = (): number => {
      const tallies = this.#probes.map((series) => series.tally([0, this.rows]));
      const [means, scales] = [
        tallies.map(({ mean }) => mean),
        tallies.map(({ spread }) => 1 / (spread || 1)),
      ];
      const probes = this.#probes.map(({ values }) => values);
      let [found, least] = [-1, Infinity];
      for (let row = 0; row < this.rows; row++) {
        let distance = 0;
        for (let index = 0; index < probes.length && distance < least; index++) {
          const gap = Math.abs(probes[index][row] - means[index]) * scales[index];
          distance += Number.isNaN(gap) ? 0.02 : gap;
        }
        if (distance < least && !this.#aside[row]) [found, least] = [row, distance];
      }
      return found;
    };
    if (largest.length === 0) return [];
    return [nearest(), this.#without(largest[0], nearest)].filter((row) => row >= 0);
  }

  #exceeds(row: number, other: number): boolean {
    return this.#probes.some(({ values }) => Math.abs(values[row]) > Math.abs(values[other]));
  }

  #agreement(row: number, span: Span): Agreement {
    const measure = (): Agreement => agreementOf(this.#columns, row, span);
    return row >= span[0] && row < span[1] ? this.#without(row, measure) : measure();
  }

  #weigh(row: number, span: Span): number {
    const found = this.#agreement(row, span);
    if (!fits(found)) return -Infinity;
    const label = this.#labels.bits(row);
    const bits = found.bits + label * Math.min(1, found.bits / BITS_TO_TRUST_LABEL);
    if (found.sums > 0 || label >= HINTED_BITS) return bits;
    // A real row whose gaps were filled with means agrees by more than chance too.
    if (found.misses > found.hits / 4) return -Infinity;
    return found.misses > 0 || this.#labels.hasLevel(row) ? Math.min(bits, SURE - 1) : bits;
  }

  #without<T>(row: number, measure: () => T): T {
    const was = this.#aside[row] > 0;
    this.#setAside(row, true);
    const result = measure();
    this.#setAside(row, was);
    return result;
  }

  #record(row: number, bits: number): void {
    if (bits < DOUBTFUL) return;
    this.#evidence.set(row, Math.max(bits, this.#evidence.get(row) ?? 0));
    if (bits >= SURE) this.#setAside(row, true);
  }

  #isSure(row: number): boolean {
    return (this.#evidence.get(row) ?? 0) >= SURE;
  }

  #setAside(row: number, aside: boolean): void {
    this.#aside[row] = Number(aside);
    for (const series of this.#columns) series.forget(row);
  }
}

const fits = ({ bits, hits }: Agreement): boolean => hits > 0 && bits >= 0;

/** From `start` to just short of `row`, on whichever side that lies. */
const spanOf = (start: number, row: number): Span => (start <= row ? [start, row] : [row + 1, start + 1]);
