import { InputError } from '#shared/errors.ts';
import { Ascii } from '#shared/data/cells/ascii.ts';
import type { Cells } from '#shared/data/cells/cells.ts';
import { isComment, withoutComments } from './comments.ts';
import { findLayout, type Layout } from './layout.ts';
import { remarksOnExtras, type Extras } from './left-out.ts';
import { countSubheaders, NoteSpotter, withoutFootnotes } from './notes.ts';
import { findTotals } from './totals.ts';
import { checkShape, LIMITS } from '#shared/data/limits.ts';
import { Form, parseNumber } from '#shared/data/cells/numbers.ts';
import type { Delimiter, ReadOptions, Reading } from '#shared/data/options.ts';
import { commonest, type Row } from '#shared/data/cells/row.ts';
import { guessed } from '#shared/data/cells/remarks.ts';
import { emptyColumns, settle } from '#shared/data/cells/settle.ts';
import { matchKey, type Table } from '#shared/data/table.ts';

const SAMPLE_ROWS = 200;
const SAMPLE_CELLS = 50_000;
const FEWEST_SAMPLE_ROWS = 10;
const MOST_COMMENTS = 2_000;
const MOST_FAULTS = 5;
const MOST_FOOTNOTES = 200;

export interface RowSource {
  name: string;
  format: 'delimited' | 'xlsx';
  delimiter?: Delimiter;
  /** The share of the file that has been read, to foresee the number of rows by; 0 if unknown. */
  share(): number;
}

/** Takes the rows of a text file or a sheet, one by one, and makes a table of them. */
export class TableBuilder {
  #sample: Row[] = [];
  #comments = 0;
  #body?: Body;

  constructor(
    private readonly source: RowSource,
    private readonly options: ReadOptions,
  ) {}

  add(row: Row): void {
    if (row.firstFilled() < 0) return;
    if (this.#body) return this.#body.add(row);
    checkShape(this.source.name, 1, row.width);
    if (this.#comments === this.#sample.length && this.#comments < MOST_COMMENTS && isComment(row))
      this.#comments += 1;
    const rows = this.#sample.push(row) - this.#comments;
    const enough = rows >= SAMPLE_ROWS || (rows >= FEWEST_SAMPLE_ROWS && rows * row.width > SAMPLE_CELLS);
    if (enough) this.#body = new Body(this.source, this.options, this.#sample);
  }

  finish(): Reading {
    if (this.#sample.length === 0) throw new InputError(`${this.source.name} is empty. Export it again.`);
    return (this.#body ?? new Body(this.source, this.options, this.#sample)).finish();
  }
}

/** The table from its header on. */
class Body {
  readonly #layout: Layout;
  readonly #firstLine: number;
  readonly #hasPreamble: boolean;
  readonly #names: string[];
  /** The lengths that a row may have: separators after the last column may be in the header, the data or both. */
  readonly #widths: number[];
  readonly #columns: Cells[];
  /** A column whose name is a word, to spot a second header by. */
  readonly #sentinel: number;
  readonly #faults: string[] = [];
  /** Lines that head a further table, and are no news beside its header. */
  readonly #titles = new Set<number>();
  readonly #ascii = new Ascii();
  readonly #spotter?: NoteSpotter;
  readonly #subheaders: number[];
  readonly #notes: number[] = [];
  /** Lines of text that are footnotes if no data follow. */
  readonly #held: Row[] = [];
  #lastLine = Infinity;
  #lines: Uint32Array;
  #rows = 0;
  #last?: Row;

  constructor(
    private readonly source: RowSource,
    private readonly options: ReadOptions,
    firstRows: Row[],
  ) {
    const sample = withoutComments(firstRows, options, source.delimiter);
    const layout = (this.#layout = findLayout(withoutFootnotes(sample), options, source.delimiter));
    const first = sample[layout.start];
    const data = sample.slice(layout.start + (layout.header ? 1 : 0));
    const keepsNotes = options.notes === 'keep';
    const subheaders = layout.header && !keepsNotes ? countSubheaders(data, layout.numeric) : 0;
    this.#subheaders = data.splice(0, subheaders).map(({ line }) => line);
    const usual = commonest(withoutFootnotes(data).map((row) => row.width));
    this.#firstLine = first.line;
    this.#hasPreamble = first.line > firstRows[0].line;
    this.#names = layout.header ? first.cells() : Array<string>(usual).fill('');
    if (layout.rowNames) this.#names.unshift('');
    const namedWidth = this.#names.findLastIndex(Boolean) + 1;
    this.#widths = usual >= namedWidth ? [this.#names.length, usual] : [this.#names.length];
    this.#sentinel = this.#names.findLastIndex((name) => name !== '' && !parseNumber(name));

    this.#lines = new Uint32Array(sample.length);
    this.#columns = emptyColumns(this.#names, layout, options, sample.length);
    if (!keepsNotes) this.#spotter = new NoteSpotter(data, layout.numeric, this.#widths);
    for (const row of data) this.add(row);
  }

  add(row: Row): void {
    const held = this.#held;
    const apart = held.length > 0 || row.line > this.#lastLine + 1 || this.#notes.at(-1) === this.#lastLine;
    const kind = this.#spotter?.judge(row, apart);
    this.#lastLine = row.line;
    if (kind === 'note') this.#notes.push(row.line);
    else if (kind && this.#rows > 0 && held.length < MOST_FOOTNOTES) held.push(row);
    else {
      if (held.length > 0) for (const earlier of held.splice(0)) this.#addData(earlier);
      this.#addData(row);
    }
  }

  #addData(row: Row): void {
    const columns = this.#columns;
    if (this.#repeatsHeader(row)) {
      if (this.#last?.firstFilled(1) === -1) this.#titles.add(this.#last.line);
      return this.#fault(row, 'is a second header, so the file holds more than one table');
    }
    if (!this.#widths.includes(row.width) || row.firstFilled(columns.length) >= 0) {
      const norm = this.#layout.header ? 'the header has' : 'most rows have';
      const cells = `${row.width} ${row.width === 1 ? 'cell' : 'cells'}`;
      return this.#fault(row, `has ${cells} where ${norm} ${columns.length}`);
    }
    if (this.#rows === this.#lines.length) this.#grow();
    const index = this.#rows++;
    const { text, ends, numbers } = row;
    const ascii = this.#ascii.of(text);
    for (let column = 0, from = 0; column < columns.length; column++) {
      const to = column < ends.length ? ends[column] : from;
      const number = numbers?.[column];
      if (number === undefined) columns[column].add(index, text, ascii, from, to);
      else columns[column].addNumber(index, number, Form.neutral);
      from = to + 1;
    }
    this.#lines[index] = row.line;
    this.#last = row;
  }

  finish(): Reading {
    const { name, format, delimiter } = this.source;
    const { header, rowNames } = this.#layout;
    const notes = [...this.#notes, ...this.#held.map(({ line }) => line)].sort((a, b) => a - b);
    const extras = { subheaders: this.#subheaders, notes, ...this.#removeTotals() };
    const reading = settle({
      name,
      delimiter,
      options: this.options,
      layout: this.#layout,
      firstLine: this.#firstLine,
      names: this.#names,
      columns: this.#columns,
      lines: this.#lines.slice(0, this.#rows),
    });
    if (this.#faults.length > 0) throw this.#refusal(reading.table);
    if (this.#rows === 0) throw new InputError(`${name} has a header but no rows. Export it again.`);

    const { remarks } = reading;
    if (!header && this.options.header === undefined) {
      remarks.unshift(
        guessed('The first row looks like data, so the columns are named 1, 2, …', 'header', true),
      );
    }
    if (this.#hasPreamble) {
      remarks.unshift(
        guessed(`The table starts on line ${this.#firstLine}; what stands above it is left out`, 'skip'),
      );
    }
    if (rowNames)
      remarks.push({ message: 'The header is one cell short, so the first column is taken as row names.' });
    remarks.push(...remarksOnExtras(extras));
    const found = {
      format,
      header,
      skip: this.#firstLine - 1,
      ...(this.#layout.rowNames && { rowNames: true }),
    };
    return { ...reading, detected: { ...reading.detected, ...found } };
  }

  #repeatsHeader(row: Row): boolean {
    const [names, sentinel] = [this.#names, this.#sentinel];
    if (sentinel < 0 || names.length < 2) return false;
    const shift = this.#layout.rowNames ? 1 : 0;
    if (row.cell(sentinel - shift).toLowerCase() !== names[sentinel].toLowerCase()) return false;
    return names.slice(shift).every((name, index) => matchKey(name) === matchKey(row.cell(index)));
  }

  /** Takes the rows of totals out of the columns. */
  #removeTotals(): Pick<Extras, 'totals' | 'possibleTotals'> {
    const choice = this.options.totals;
    if (choice === 'keep') return { totals: [], possibleTotals: [] };
    const { sure, doubtful } = findTotals(this.#columns, this.#layout.numeric, this.#rows);
    const [removed, kept] = choice ? [[...sure, ...doubtful].sort((a, b) => a - b), []] : [sure, doubtful];
    const [totals, possibleTotals] = [removed, kept].map((rows) => rows.map((row) => this.#lines[row]));
    const arrays = [
      this.#lines,
      ...this.#columns.flatMap(({ values, forms, codes, days, clocks }) => [
        values,
        forms,
        codes,
        days,
        clocks,
      ]),
    ];
    removed.forEach((row, index) => {
      for (const array of arrays) array?.copyWithin(row - index, row + 1, removed[index + 1] ?? this.#rows);
    });
    this.#rows -= removed.length;
    return { totals, possibleTotals };
  }

  /** Aims at the final size at once, so that a large file is not copied again and again. */
  #grow(): void {
    const [rows, width, share] = [this.#rows, this.#columns.length, this.source.share()];
    checkShape(this.source.name, rows + 1, width);
    const foreseen = share > 0 ? (1.05 * rows) / share : 2 * rows;
    const wanted = Math.max(1.25 * rows + 1000, Math.min(foreseen, 16 * rows));
    const capacity = Math.floor(Math.min(wanted, LIMITS.cells / width));
    const lines = new Uint32Array(capacity);
    lines.set(this.#lines);
    this.#lines = lines;
    for (const column of this.#columns) column.grow(capacity);
  }

  #fault(row: Row, what: string): void {
    this.#last = undefined;
    if (this.#faults.push(`line ${row.line} ${what}`) > MOST_FAULTS) throw this.#refusal();
  }

  /** Names all that is wrong at once, so that one round of mending is enough. */
  #refusal(table?: Table): InputError {
    const { name } = this.source;
    const faults = this.#faults.slice(0, MOST_FAULTS);
    if (this.#faults.length > MOST_FAULTS) faults.push('more follow');
    const strays = (table?.columns ?? [])
      .flatMap((column) => {
        const cells = column.type === 'numeric' && !column.date ? [...column.strays] : [];
        const stray = cells.find(([row]) => !this.#titles.has(this.#lines[row]));
        if (!stray) return [];
        return `line ${this.#lines[stray[0]]} has "${stray[1].slice(0, 40)}" where "${column.name}" needs a number`;
      })
      .slice(0, MOST_FAULTS);
    const advice = 'Mend or remove those lines, or check the delimiter and the lines to skip.';
    return new InputError(
      `${name}: ${[...faults, ...strays].join('; ')}. ${advice}`,
      `${name}: ${faults.join('; ')}.`,
      [
        { reading: 'delimiter', ...(this.source.delimiter === 'spaces' && { value: 'fixed' }) },
        { reading: 'skip' },
      ],
    );
  }
}
