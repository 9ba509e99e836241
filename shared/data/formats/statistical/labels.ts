// Whether a variable is read as its value labels, or keeps its codes.
import type { Cell } from '#shared/data/row-by-row/cells.ts';
import type { ColumnRemark } from '#shared/data/table.ts';

type Labels = ReadonlyMap<Cell, string>;

/** More values than this without a label are measurements, not an oversight. */
const FEW = 2;
const NO_ANSWER =
  /^(refus|missing|unknown|(do ?n.t|does ?n.t|do not) know|no (answer|response)|not (applicable|asked|answered|known|measured|recorded|stated))/i;

export const isPresent = (cell: Cell): boolean => cell !== '' && !Number.isNaN(cell);

/** Labels are used where every value that occurs has one. If they are not, a remark may say why. */
export function judgeLabels(
  column: string,
  labels: Labels,
  cells: ArrayLike<Cell>,
): { covers: boolean; remarks: ColumnRemark[] } {
  const [labelled, bare] = [new Set<Cell>(), new Set<Cell>()];
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    if (labels.has(cell)) labelled.add(cell);
    else if (bare.size <= FEW && isPresent(cell)) bare.add(cell);
  }
  if (bare.size === 0) return { covers: true, remarks: [] };
  const remark = (cell: Cell, finding: string): ColumnRemark => ({
    message: `${cell} ${finding}. If it stands for a missing value, say so.`,
    remedies: [{ reading: 'naIn', column, value: String(cell) }],
  });
  const remarks =
    bare.size <= FEW && bare.size < labelled.size
      ? [...bare].map((cell) =>
          remark(cell, 'has no value label, so the codes are read and not their labels'),
        )
      : [...labelled]
          .filter((cell) => NO_ANSWER.test(labels.get(cell)!))
          .map((cell) => remark(cell, `is labelled "${labels.get(cell)}"`));
  return { covers: false, remarks };
}

/** Row by row the labels alone must decide. Those of a scale's ends, or of a code for "refused", are no levels. */
export function looksLikeLevels(labels: Labels): boolean {
  const codes = [...labels.keys()];
  const startsAtOne = labels.has(1) && (labels.has(0) || labels.has(2));
  return startsAtOne || codes.length > 3 || codes.some((code) => typeof code === 'string');
}
