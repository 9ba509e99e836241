import Papa from 'papaparse';
import type { Delimiter } from '#shared/data/options.ts';
import { Row } from '#shared/data/cells/row.ts';

export const SEPARATORS = { tab: '\t', semicolon: ';', bar: '|', comma: ',', spaces: ' ' };

/** A quoted cell that runs on for longer than this has lost its closing quote. */
const MOST_LINES = 1_000;
const QUOTED = '(?:"[^"]*")+';

/** Joins lines into rows. Papa Parse reads those with quotes; the rest need only cutting. */
export class RecordSplitter {
  readonly #separator: string;
  readonly #parser: Papa.Parser;
  /** Papa Parse knows neither runs of spaces nor padding before a quote. */
  readonly #unpad: (text: string) => string;
  #open?: { line: number; text: string };

  constructor(
    private readonly delimiter: Delimiter,
    private readonly onRow: (row: Row) => void,
    private readonly onBadQuote: (line: number) => void,
  ) {
    this.#separator = SEPARATORS[delimiter];
    this.#parser = new Papa.Parser({ delimiter: this.#separator, newline: '\n' });
    const runs = new RegExp(`(${QUOTED})|[ \\t]+`, 'g');
    const padded = new RegExp(`(^|[${this.#separator}]) *(${QUOTED}|")`, 'g');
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
      else if (text.includes('"')) this.#parse(open.text, open.line);
    } else if (text.includes('"')) this.#parse(text, line);
    else {
      const plain = this.delimiter === 'spaces' ? text.trim().replace(/[ \t]{2,}|\t/g, ' ') : text;
      this.onRow(Row.split(line, plain, this.#separator.charCodeAt(0)));
    }
  }

  finish(): void {
    const open = this.#open;
    this.#open = undefined;
    if (open) this.onBadQuote(open.line);
  }

  #parse(text: string, line: number): void {
    const { data, errors }: Papa.ParseResult<string[]> = this.#parser.parse(
      `${this.#unpad(text)}\n`,
      0,
      false,
    );
    this.#open = undefined;
    if (errors.length === 0) this.onRow(Row.of(line, data[0]));
    else if (errors.every(({ code }) => code === 'MissingQuotes')) this.#open = { line, text };
    else this.onBadQuote(line);
  }
}
