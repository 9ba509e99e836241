import { OVERFLOW_WORD, type Cells } from '#shared/data/cells/cells.ts';

const TOTALS = String.raw`(?:grand |sub-?)?(?:totals?|totale|totaal|totalt)|sum|summe|suma|summa|somme|(?:ins)?gesamt|zwischensumme|итого|всего|合计|总计|合計`;
const STATISTICS = String.raw`mean|average|avg|overall|all|mittelwert|durchschnitt|moyenne|promedio|median|sd|std\.? ?dev|min(?:imum)?|max(?:imum)?|count`;
const TOTAL = new RegExp(`^(?:${TOTALS}):?$`, 'i');
const STATISTIC = new RegExp(`^(?:${STATISTICS}):?$`, 'i');
const MENTION = new RegExp(`(?:^| )(?:${TOTALS}|mean|average)(?:$|[ :])`, 'i');
const LONGEST_LABEL = 60;
const MOST_COLUMNS = 4;

const NAMED_BITS = 16;
/** "Average" is a grade too, and "Total Care" a firm. */
export const HINTED_BITS = 8;
const ODD_BITS = 6;
const FEWEST_ROWS_FOR_ODDNESS = 8;

interface LabelColumn {
  codes: Int32Array;
  words: string[];
  /** By code, how many rows have it. Code 0 is a number or a gap. */
  counts: Uint32Array;
  /** Its codes that occur once. */
  singles: number;
}

/** What the words in a row say for its being a summary. They never prove it alone. */
export class Labels {
  readonly #columns: LabelColumn[];

  constructor(
    columns: Cells[],
    private readonly rows: number,
  ) {
    const worded = columns.filter(({ codes }) => codes).slice(0, MOST_COLUMNS);
    this.#columns = worded.map((cells) => {
      const codes = cells.codes!.subarray(0, rows);
      const counts = new Uint32Array(cells.words.length + 1);
      for (let row = 0; row < rows; row++) counts[codes[row]] += 1;
      return { codes, words: cells.words, counts, singles: counts.filter((count) => count === 1).length };
    });
  }

  /** Rows with a label of their own such as "Total" or "Mean". */
  named(): number[] {
    return this.#columns.flatMap(({ codes, words, counts }) =>
      words.flatMap((word, index) =>
        counts[index + 1] === 1 && (TOTAL.test(word) || STATISTIC.test(word)) ? codes.indexOf(index + 1) : [],
      ),
    );
  }

  /** Sets of rows that may each close or head a group: those that mention a total, and those with no label. */
  *families(): Generator<{ members: number[]; bits: number }> {
    for (const { codes, words, counts } of this.#columns) {
      const mentions = [false, ...words.map((word) => word.length < LONGEST_LABEL && MENTION.test(word))];
      const kinds = [
        [mentions, HINTED_BITS],
        [[true], 0],
      ] as const;
      for (const [marked, bits] of kinds) {
        const size = counts.reduce((sum, count, code) => (marked[code] ? sum + count : sum), 0);
        if (size < 2 || size > this.rows / 2) continue;
        const members: number[] = [];
        codes.forEach((code, row) => marked[code] && members.push(row));
        yield { members, bits };
      }
    }
  }

  saysTotal(row: number): boolean {
    return this.#columns.some((column) => TOTAL.test(ownWord(column, row)));
  }

  /** Whether the row alone lacks a word that all others have. */
  hasGap(row: number): boolean {
    return this.#columns.some(({ codes, counts }) => codes[row] === 0 && counts[0] === 1);
  }

  /** Whether the row has a word that others have too, as a real row has its sex or its group. */
  hasLevel(row: number): boolean {
    return this.#columns.some(({ codes, words, counts }) => {
      const code = codes[row];
      return (
        code > 0 && counts[code] > 2 && words[code - 1] !== OVERFLOW_WORD && /\p{L}/u.test(words[code - 1])
      );
    });
  }

  /** On the scale of `Agreement.bits`. */
  bits(row: number): number {
    let [forWord, forOddness] = [0, 0];
    for (const column of this.#columns) {
      const { codes, counts, singles } = column;
      const word = ownWord(column, row);
      const mayBeLevel = this.rows < FEWEST_ROWS_FOR_ODDNESS || Math.max(singles, counts[0]) < this.rows / 2;
      if (TOTAL.test(word) || (STATISTIC.test(word) && !mayBeLevel)) forWord = NAMED_BITS;
      else if (STATISTIC.test(word) || MENTION.test(word)) forWord = Math.max(forWord, HINTED_BITS);
      const odd = codes[row] === 0 ? counts[0] <= 2 : word !== '' && singles <= 2;
      if (odd && this.rows >= FEWEST_ROWS_FOR_ODDNESS) forOddness = Math.min(ODD_BITS, Math.log2(this.rows));
    }
    return forWord + forOddness;
  }
}

/** The row's word, if no other row has it. */
const ownWord = ({ codes, words, counts }: LabelColumn, row: number): string =>
  codes[row] > 0 && counts[codes[row]] === 1 ? words[codes[row] - 1] : '';
