/** Knots rise strictly, and the first and last are the boundary. */
export type Knots = readonly number[];

const ORDER = 4;

/** The cubic B-splines on the knots, or a derivative of them, at a point within the boundary (Cox and de Boor). */
function bSplines(padded: readonly number[], x: number, derivative: number): Float64Array {
  const values = new Float64Array(padded.length);
  const span = Math.min(
    padded.findLastIndex((knot) => knot <= x),
    padded.length - ORDER - 1,
  );
  values[span] = 1;
  for (let degree = 1; degree < ORDER; degree++) {
    const isDerived = degree >= ORDER - derivative;
    for (let i = span - degree; i <= span; i++) {
      const [start, end] = [padded[i], padded[i + degree + 1]];
      const rising = values[i] && values[i] / (padded[i + degree] - start);
      const falling = values[i + 1] && values[i + 1] / (end - padded[i + 1]);
      values[i] = isDerived ? degree * (rising - falling) : (x - start) * rising + (end - x) * falling;
    }
  }
  // Without the first, no combination of them is a constant.
  return values.subarray(1, padded.length - ORDER);
}

/** Householder's reflection that clears a column below its place `at`. */
function reflection(column: Float64Array, at: number): (vector: Float64Array) => void {
  const normal = column.map((value, i) => (i < at ? 0 : value));
  const length = Math.hypot(...normal) * (normal[at] < 0 ? -1 : 1);
  for (let i = at; i < normal.length; i++) normal[i] = normal[i] / length + Number(i === at);
  return (vector) => {
    let along = 0;
    for (let i = at; i < normal.length; i++) along += normal[i] * vector[i];
    for (let i = at; i < normal.length; i++) vector[i] -= (along / normal[at]) * normal[i];
  };
}

/**
 * A basis of the natural cubic splines, with one function fewer than there are knots. It is that of R's `ns`, so that
 * the coefficients are R's too: B-splines, rotated so as to drop the two directions that bend at the boundary.
 */
export function naturalSpline(knots: Knots): (x: number) => Float64Array {
  const [low, high] = [knots[0], knots[knots.length - 1]];
  const padded = [low, low, low, ...knots, high, high, high];
  const bends = [low, high].map((end) => bSplines(padded, end, 2));
  const first = reflection(bends[0], 0);
  first(bends[1]);
  const second = reflection(bends[1], 1);
  return (x) => {
    if (Number.isNaN(x)) return new Float64Array(knots.length - 1).fill(NaN);
    const within = Math.min(Math.max(x, low), high);
    const values = bSplines(padded, within, 0);
    if (x !== within) bSplines(padded, within, 1).forEach((slope, i) => (values[i] += (x - within) * slope));
    first(values);
    second(values);
    return values.subarray(2);
  };
}
