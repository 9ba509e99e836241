import { Form } from './numbers.ts';
import type { DecimalMark, Delimiter } from './options.ts';

/** How many of a column's numbers have each `Form`. Zeros are not counted as neutral. */
export type FormCounts = number[];

/** With this many cells of exactly three digits after the mark, beside whole numbers, chance is ruled out. */
const ENOUGH_CELLS = 5;

const doubtful = (counts: FormCounts): number =>
  counts[Form.pointOrThousands] + counts[Form.commaOrThousands];

/** The mark that a column's own cells prove, by majority. */
export function ownMark(counts: FormCounts): DecimalMark | undefined {
  const [points, commas] = [counts[Form.point], counts[Form.comma]];
  if (points + commas === 0) return undefined;
  // The doubtful cells vote too: one slip among a thousand values like 1.234 must not make them all thousands.
  const forPoint = points > 0 ? points + counts[Form.pointOrThousands] : 0;
  const forComma = commas > 0 ? commas + counts[Form.commaOrThousands] : 0;
  return forPoint >= forComma ? 'point' : 'comma';
}

export interface FileEvidence {
  /** The marks that the file's numeric columns prove. */
  marks: Set<DecimalMark>;
  delimiter: Delimiter | undefined;
  chosen: DecimalMark | undefined;
}

/** A column's decimal mark; undefined where the file leaves it open. */
export function decimalMark(counts: FormCounts, file: FileEvidence): DecimalMark | undefined {
  const own = ownMark(counts);
  const [points, commas] = [counts[Form.pointOrThousands], counts[Form.commaOrThousands]];
  if (own) {
    // A lone 1,5 among many values like 1.234 may be the slip. Only the rest of the file can tell.
    const [proof, regrouped] = own === 'comma' ? [counts[Form.comma], points] : [counts[Form.point], commas];
    const mixed = counts[Form.point] > 0 && counts[Form.comma] > 0;
    if (mixed || regrouped > 0) {
      if (file.chosen) return file.chosen;
      if (regrouped > 10 * proof && own === 'comma' && file.delimiter === 'comma') return undefined;
      if (regrouped > 0 && file.marks.size > 1) return undefined;
    }
    return own;
  }
  if (file.chosen) return file.chosen;
  if (doubtful(counts) === 0) return 'point';
  if (file.marks.size > 1) return undefined;
  if (file.marks.has('point')) return 'point';
  // Where commas both separate cells and mark decimals, two programs have been at the file.
  if (file.marks.has('comma')) return points > 0 && file.delimiter === 'comma' ? undefined : 'comma';

  const besideWholeNumbers = counts[Form.neutral] > 0 && doubtful(counts) >= ENOUGH_CELLS;
  if (commas > 0) {
    return points === 0 && besideWholeNumbers && file.delimiter === 'comma' ? 'point' : undefined;
  }
  if (file.delimiter === 'comma') return 'point';
  return file.delimiter === 'semicolon' || besideWholeNumbers ? undefined : 'point';
}
