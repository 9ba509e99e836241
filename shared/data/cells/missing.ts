import type { ColumnToken, ReadOptions } from '#shared/data/options.ts';
import { matchKey } from '#shared/data/table.ts';
import { meansNoValue } from './no-value.ts';
import { parseNumber } from './numbers.ts';

const USUAL = new Set(['', 'na', 'n/a', 'nan', 'null', '?']);
/** SAS, Stata and SPSS; pandas and databases; LibreOffice; the spreadsheet errors that end in no sign. */
const MARKER =
  /^(\.[a-z_]?|<na>|[<([]null[>)\]]|\\n|err:\d{3}|#(n\/?[abdv]|n\/a n\/a|nv|н\/д|saknas|puuttuu|getting_data))$/i;
/** `#DIV/0!` and `#NAME?`, in any language. */
const SPREADSHEET_ERROR = /^#[¡¿]?\p{Lu}[\p{Lu}\d/_. ]{1,20}[!?]$/u;

/** What stands for a missing value, though a person may not expect it to be read as one. */
export const isMarker = (cell: string): boolean =>
  MARKER.test(cell) || SPREADSHEET_ERROR.test(cell) || cell === 'NaT' || meansNoValue(cell);

export const isMissing = (cell: string): boolean =>
  (cell.length <= 4 && USUAL.has(cell.toLowerCase())) || isMarker(cell);

/** What counts as missing in one column. A token that is kept there overrides `na`, which is for all columns. */
export class MissingCodes {
  readonly values: number[];
  readonly #declared: Set<string>;
  readonly #kept: Set<string>;
  readonly #keptValues: number[];

  constructor({ na = [], naIn = [], notNa = [] }: ReadOptions, column: string) {
    const own = (entries: ColumnToken[]): string[] =>
      entries.filter((entry) => matchKey(entry.column) === matchKey(column)).map(({ token }) => token);
    const valuesOf = (tokens: string[]): number[] =>
      tokens.flatMap((token) => parseNumber(token.trim())?.value ?? []);
    const [declared, kept] = [[...na, ...own(naIn)], own(notNa)];
    this.#declared = new Set(declared.map(matchKey));
    this.#kept = new Set(kept.map(matchKey).filter(Boolean));
    this.#keptValues = valuesOf(kept);
    this.values = valuesOf(declared).filter((value) => !this.keeps(value));
  }

  /** Whether a number was declared a real value. */
  keeps(value: number): boolean {
    return this.#keptValues.includes(value);
  }

  keepsWord(cell: string): boolean {
    return this.#kept.has(matchKey(cell));
  }

  declares(cell: string): boolean {
    return this.#declared.size > 0 && this.verdictOn(cell) === 'declared';
  }

  /** On whose word a cell is missing, if it is. */
  verdictOn(cell: string): 'declared' | 'assumed' | undefined {
    if (this.#declared.size + this.#kept.size > 0) {
      const key = matchKey(cell);
      if (this.#kept.has(key)) return undefined;
      if (this.#declared.has(key)) return 'declared';
    }
    return isMissing(cell) ? 'assumed' : undefined;
  }
}
