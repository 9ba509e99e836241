import { InputError, type Notice } from '#shared/errors.ts';
import { counted } from '#shared/wording.ts';
import { MissingCodes } from '#shared/data/cells/missing.ts';
import { parseNumber } from '#shared/data/cells/numbers.ts';
import type { Row } from '#shared/data/cells/row.ts';
import { nameOf, separateDuplicates } from '#shared/data/cells/settle.ts';
import { uncommented } from '#shared/data/layout/comments.ts';
import { isRuleRow } from '#shared/data/layout/notes.ts';
import { checkShape, LIMITS } from '#shared/data/limits.ts';
import type { Delimiter, Format, ReadOptions, Reading } from '#shared/data/options.ts';
import { matchKey } from '#shared/data/table.ts';
import { FixedCells } from './cells.ts';

const SHOWN_LINES = 5;
const TOTAL = /^((grand |sub-?)?totals?|sum):?$/i;

export const NO_FIXED_WIDTH =
  'Under differential privacy the rows may not decide where aligned columns lie. Save the file as CSV.';

export const linesNamed = (lines: readonly number[]): string =>
  `${lines.length > 1 ? 'lines' : 'line'} ${lines.slice(0, SHOWN_LINES).join(', ')}${lines.length > SHOWN_LINES ? ', …' : ''}`;

export const leftOut = (lines: readonly number[], why: string): Notice[] =>
  lines.length > 0
    ? [{ message: `Left out ${counted(lines.length, 'row')} ${why}: ${linesNamed(lines)}.` }]
    : [];

const isTitle = (row: Row): boolean =>
  row.firstFilled(row.firstFilled() + 1) < 0 || row.text.startsWith('# ');

/** Makes a table in which each row is read, or left out, by its own cells and the header alone. */
export class FixedBuilder {
  /** Where the table starts. Without `names` it has no header, and cells go by their position. */
  start?: { line: number; names?: string[] };
  delimiter?: Delimiter;
  readonly #columns: FixedCells[] = [];
  readonly #lines: number[] = [];
  readonly #ragged: number[] = [];
  readonly #notData: number[] = [];

  constructor(
    private readonly source: { name: string; format: Format },
    private readonly options: ReadOptions,
  ) {}

  add(row: Row): void {
    if (row.firstFilled() < 0) return;
    if (!this.start) {
      // Only the rows could tell a comment from a header written as one, so its line must be stated.
      const isStated = row.line - 1 === this.options.skip && this.options.header !== false;
      if (isTitle(isStated ? uncommented(row, this.delimiter) : row)) return;
      // A header with a number in it could pass for positions, and shift the columns under a study.
      const isHeader = this.options.header ?? !row.cells().some(parseNumber);
      const names = isHeader
        ? [...(this.options.rowNames ? [''] : []), ...uncommented(row, this.delimiter).cells()]
        : undefined;
      this.start = { line: row.line, names };
      if (names) return this.#widen(names.length);
    }
    const { names } = this.start;
    const width = names?.length ?? LIMITS.columns;
    const isShort = names ? row.width <= names.findLastIndex(Boolean) : isTitle(row);
    if (isShort || row.firstFilled(width) >= 0) return void this.#ragged.push(row.line);
    const isTotal = this.options.totals !== 'keep' && TOTAL.test(row.cell(row.firstFilled()));
    if (
      isTotal ||
      (this.options.notes !== 'keep' && isRuleRow(row)) ||
      names?.every((name, index) => name === row.cell(index))
    )
      return void this.#notData.push(row.line);
    this.#widen(Math.min(row.width, width));
    checkShape(this.source.name, this.#lines.push(row.line), this.#columns.length);
    this.#columns.forEach((column, index) => column.add(row.numbers?.[index] ?? row.cell(index)));
  }

  finish(): Reading {
    const { name, format } = this.source;
    if (!this.start) throw new InputError(`${name} has no line with two cells.`);
    const { line, names } = this.start;
    const ragged = leftOut(this.#ragged, 'with too many or too few cells');
    if (this.#lines.length === 0)
      throw new InputError(`${name} has no rows. ${ragged[0]?.message ?? 'Export it again.'}`);
    const columns = this.#columns
      .filter((column, index) => !names || names[index] || !column.isEmpty)
      .map((column) => column.finish());
    return {
      table: { name, rows: this.#lines.length, columns, lines: Uint32Array.from(this.#lines), sparse: false },
      detected: {
        format,
        header: Boolean(names),
        skip: line - 1,
        decimal: this.options.decimal,
        rowNames: this.options.rowNames,
      },
      remarks: [
        ...separateDuplicates(name, columns),
        ...ragged,
        ...leftOut(this.#notData, 'labelled as a total, made of dashes, or repeating the header'),
      ],
      ambiguities: [],
    };
  }

  #widen(width: number): void {
    const { options } = this;
    const names = this.start?.names;
    checkShape(this.source.name, this.#lines.length, width);
    for (let index = this.#columns.length; index < width; index++) {
      const name = nameOf(names?.[index] ?? '', index, { header: Boolean(names) });
      const asCodes = options.codes?.some((coded) => matchKey(coded) === matchKey(name)) ?? false;
      const column = new FixedCells(name, options, new MissingCodes(options, name), asCodes);
      this.#lines.forEach(() => column.add(''));
      this.#columns.push(column);
    }
  }
}
