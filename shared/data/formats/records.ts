import Papa from 'papaparse';
import { SEPARATOR_NAMES, type QuoteSpan, type Separator } from '#shared/data/options.ts';
import { isMissing } from '#shared/data/cells/missing.ts';
import { parseNumber } from '#shared/data/cells/numbers.ts';
import { Row } from '#shared/data/cells/row.ts';

export const SEPARATORS = { tab: '\t', semicolon: ';', bar: '|', comma: ',', spaces: ' ' };

/** The delimiter that Excel's `sep=` line names. */
export function declaredDelimiter(line = ''): Separator | undefined {
  const sign = /^"?sep=(.)"?[,;\t]*$/i.exec(line)?.[1];
  return SEPARATOR_NAMES.find((known) => SEPARATORS[known] === sign);
}

/** A quoted cell that runs on for longer than this has lost its closing quote. */
const MOST_LINES = 1_000;
const QUOTED = '(?:"[^"]*")+';

type Parsed = string[] | 'open' | 'broken';

/** Joins lines into rows. Papa Parse reads those with quotes; the rest need only cutting. */
export class RecordSplitter {
  /** The first and last line of each stretch between two quotes that proved to be rows, not one cell. */
  readonly strayQuotes: [number, number][] = [];
  readonly #separator: string;
  readonly #parser: Papa.Parser;
  /** Papa Parse knows neither runs of spaces nor padding before a quote. */
  readonly #unpad: (text: string) => string;
  readonly #looseCell: RegExp;
  #open?: { line: number; text: string };
  #previous?: Row;

  constructor(
    private readonly delimiter: Separator,
    private readonly onRow: (row: Row) => void,
    private readonly onBadQuote: (line: number) => void,
    private readonly span?: QuoteSpan,
  ) {
    const separator = (this.#separator = SEPARATORS[delimiter]);
    this.#parser = new Papa.Parser({ delimiter: separator, newline: '\n' });
    this.#looseCell = new RegExp(`(?:(${QUOTED}) *|([^${separator}]*))[${separator}]`, 'gy');
    const runs = new RegExp(`(${QUOTED})|[ \\t]+`, 'g');
    const padded = new RegExp(`(^|[${separator}]) *(${QUOTED}|")`, 'g');
    this.#unpad =
      delimiter === 'spaces'
        ? (text) => text.trim().replace(runs, (_, quoted?: string) => quoted ?? ' ')
        : (text) => (text.includes(' "') ? text.replace(padded, '$1$2') : text);
  }

  add(text: string, line: number): void {
    const open = this.#open;
    if (open) {
      open.text += `\n${text}`;
      if (line - open.line > MOST_LINES) this.finish();
      else if (text.includes('"')) this.#addQuoted(open.text, open.line);
    } else if (text.includes('"')) this.#addQuoted(text, line);
    else {
      const plain = this.delimiter === 'spaces' ? text.trim().replace(/[ \t]{2,}|\t/g, ' ') : text;
      this.#emit(Row.split(line, plain, this.#separator.charCodeAt(0)));
    }
  }

  /** For the span `one-line`: the line above has no say in how this one is cut. */
  addAlone(text: string, line: number): void {
    this.#previous = undefined;
    this.add(text, line);
  }

  finish(): void {
    const open = this.#open;
    this.#open = undefined;
    if (open) this.onBadQuote(open.line);
  }

  #emit(row: Row): void {
    if (row.width > 1) this.#previous = row;
    this.onRow(row);
  }

  #addQuoted(text: string, line: number): void {
    const spansLines = this.#open !== undefined;
    const cells = this.#parse(text);
    this.#open = undefined;
    if (typeof cells === 'string') {
      if (this.span === 'one-line') this.#emit(this.#alone(text, line));
      else if (cells === 'open') this.#open = { line, text };
      else this.onBadQuote(line);
      return;
    }
    if (spansLines && this.span === undefined) {
      const rows = text.split('\n').map((part, index) => this.#alone(part, line + index));
      if (areRows(rows, this.#previous, cells.length)) {
        this.strayQuotes.push([line, line + rows.length - 1]);
        return rows.forEach((row) => this.#emit(row));
      }
    }
    this.#emit(Row.of(line, cells));
  }

  /** A backslash escapes a quote only where the row makes no sense otherwise, since a path may end in one. */
  #parse(text: string): Parsed {
    const standard = this.#parseStandard(text);
    if (!text.includes('\\"')) return standard;
    const fits = (cells: Parsed): boolean => Array.isArray(cells) && cells.length === this.#previous?.width;
    if (fits(standard)) return standard;
    const escaped = this.#parseStandard(
      text.replace(/\\(["\\])/g, (_, sign) => (sign === '"' ? '""' : sign)),
    );
    if (Array.isArray(standard)) return fits(escaped) ? escaped : standard;
    return escaped === 'broken' ? standard : escaped;
  }

  #parseStandard(text: string): Parsed {
    const { data, errors }: Papa.ParseResult<string[]> = this.#parser.parse(
      `${this.#unpad(text)}\n`,
      0,
      false,
    );
    if (errors.length === 0) return data[0];
    return errors.every(({ code }) => code === 'MissingQuotes') ? 'open' : 'broken';
  }

  /** A line by itself, in which a quote that encloses no cell is text. */
  #alone(text: string, line: number): Row {
    const found = (this.#unpad(text) + this.#separator).matchAll(this.#looseCell);
    const cells = [...found].map(([, quoted, bare]) => bare ?? quoted.slice(1, -1).replaceAll('""', '"'));
    return Row.of(line, cells);
  }
}

/**
 * Whether the lines of a quoted stretch each have a row's length, with numbers where rows have them.
 * Of a true cell of several lines, only the first or the last does.
 */
function areRows(lines: Row[], previous: Row | undefined, joinedWidth: number): boolean {
  const width = previous?.width ?? joinedWidth;
  const filled = lines.filter((row) => row.firstFilled() >= 0);
  const whole = filled.filter((row) => row.width === width);
  if (whole.length < 2) return false;
  const numbersIn = (row?: Row): number[] =>
    row?.cells().flatMap((cell, column) => (parseNumber(cell) ? column : [])) ?? [];
  const numeric = [previous, whole[0], whole.at(-1)].map(numbersIn).find(({ length }) => length > 0);
  if (!numeric) return width > 1 && whole.length === filled.length && whole.length + width > 5;
  const alike = whole.filter((row) => {
    const cells = numeric.map((column) => row.cell(column)).filter((cell) => !isMissing(cell));
    return cells.filter(parseNumber).length > cells.length / 2;
  });
  return alike.length >= 2 && alike.length > filled.length / 2;
}
