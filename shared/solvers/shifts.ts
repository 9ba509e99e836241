// With a block of coefficients for each class, adding one number to a column in every block changes no probability.

/**
 * What decides a column's shift: the first class is 0; its classes sum to 0; its median is 0; or the penalty.
 * These are glmnet's rules. The median is the lasso's own choice, except that an even number of classes leaves it
 * anywhere between the middle two.
 */
export type Shift = 'reference' | 'mean' | 'median' | 'penalty';

export const shiftOf = (hasReference: boolean, l1: number, l2: number): Shift =>
  hasReference ? 'reference' : l1 === 0 ? 'mean' : l2 === 0 ? 'median' : 'penalty';

const middle = (sorted: Float64Array): number =>
  (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;

const CENTRES: Record<Shift, (values: Float64Array) => number> = {
  reference: ([first]) => first,
  mean: (values) => values.reduce((sum, value) => sum + value, 0) / values.length,
  median: (values) => middle(values.toSorted()),
  penalty: () => 0,
};

const acrossBlocks = (w: Float64Array, width: number, column: number): Float64Array =>
  new Float64Array(w.length / width).map((_, block) => w[block * width + column]);

/** Of all the models with these probabilities, the one that is reported. Its penalty is no higher. */
export function settled({ shifts }: { shifts?: readonly Shift[] }, w: Float64Array): Float64Array {
  if (!shifts) return w;
  const centres = shifts.map((shift, j) => CENTRES[shift](acrossBlocks(w, shifts.length, j)));
  return w.map((value, j) => value - centres[j % shifts.length]);
}

/** Those of the tied coordinates that `settled` does not account for: it does for one in a column with no zero. */
export function stillTied(
  { shifts }: { shifts?: readonly Shift[] },
  w: Float64Array,
  tied: number[],
): number[] {
  if (!shifts) return tied;
  const columns = tied.map((j) => j % shifts.length);
  return tied.filter((_, at) => {
    const column = columns[at];
    const isFlat = shifts[column] === 'median' && !acrossBlocks(w, shifts.length, column).includes(0);
    return !isFlat || columns.indexOf(column) < at;
  });
}
