import { Form } from './numbers.ts';
import type { DecimalMark, Delimiter } from '#shared/data/options.ts';

/** How many of a column's numbers have each `Form`. Zeros are not counted as neutral. */
export type FormCounts = number[];

/** With this many cells of exactly three digits after the mark, beside whole numbers, chance is ruled out. */
const ENOUGH_CELLS = 5;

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
  /** How many of the file's numeric columns prove each mark. */
  proofs: Record<DecimalMark, number>;
  delimiter: Delimiter | undefined;
  chosen: DecimalMark | undefined;
}

/** A column's decimal mark; undefined where the file leaves it open. */
export function decimalMark(counts: FormCounts, file: FileEvidence): DecimalMark | undefined {
  const own = ownMark(counts);
  return own ? confirmed(own, counts, file) : (file.chosen ?? borrowed(counts, file));
}

/** A lone 1,5 among many values like 1.234 may be a slip. Only the other columns can tell. */
function confirmed(own: DecimalMark, counts: FormCounts, file: FileEvidence): DecimalMark | undefined {
  const [proof, contrary, regrouped] =
    own === 'point'
      ? [counts[Form.point], counts[Form.comma], counts[Form.commaOrThousands]]
      : [counts[Form.comma], counts[Form.point], counts[Form.pointOrThousands]];
  if (contrary + regrouped === 0) return own;
  if (file.chosen) return file.chosen;
  const contested = file.proofs.point > 0 && file.proofs.comma > 0;
  return regrouped > ENOUGH_CELLS * proof && (contested || file.proofs[own] < 2) ? undefined : own;
}

/** For a column that proves no mark: the file's other columns decide, and then its delimiter. */
function borrowed(counts: FormCounts, { proofs, delimiter }: FileEvidence): DecimalMark | undefined {
  const [points, commas] = [counts[Form.pointOrThousands], counts[Form.commaOrThousands]];
  if (points + commas === 0) return 'point';
  if (proofs.point > 0) return proofs.comma > 0 ? undefined : 'point';
  // Where commas both separate cells and mark decimals, two programs have been at the file.
  if (proofs.comma > 0) return points > 0 && delimiter === 'comma' ? undefined : 'comma';

  const besideWholeNumbers = counts[Form.neutral] > 0 && points + commas >= ENOUGH_CELLS;
  if (delimiter === 'comma')
    return commas === 0 || (points === 0 && besideWholeNumbers) ? 'point' : undefined;
  return commas > 0 || delimiter === 'semicolon' || besideWholeNumbers ? undefined : 'point';
}
