import { addScaled, difference, dot } from '#shared/optim/vectors.ts';
import type { Notebook } from './notebook.ts';

/** One picture that a peer can draw from its notebook. */
export interface Sketch {
  image: Float64Array;
  /** What it is drawn from, in a few words. */
  source: string;
}

/** Sums that differ by less than this share are taken as equal. */
const ROUNDING = 1e-6;

/** Each picture, and its change from the one before. */
function* withChanges(sketches: Sketch[]): Generator<Sketch> {
  for (const [at, sketch] of sketches.entries()) {
    yield sketch;
    if (at > 0) yield { ...sketch, image: difference(sketch.image, sketches[at - 1].image) };
  }
}

/** From every round: what it heard, how that differs from its own vector, and the running total of that gap. */
export function* roundSketches(notebook: Notebook, neighbour: number): Generator<Sketch> {
  const { said, sizes, rounds } = notebook;
  const heard = said.slice(0, rounds).map((_, round) => notebook.heard(neighbour, round));
  const gaps = heard.map((vector, round) => difference(vector, said[round]));
  const running = new Float64Array(sizes.length);
  const drifts = gaps.map((gap) => (addScaled(running, 1, gap), running.slice()));
  // The default method's step in each entry goes with the square of its size, which anyone can undo.
  const unscaled = (vector: Float64Array): Float64Array => vector.map((value, j) => value / sizes[j] ** 2);
  for (const series of [heard, gaps, drifts]) {
    for (const images of [series, series.map(unscaled)])
      yield* withChanges(images.map((image, round) => ({ image, source: `round ${round + 1}` })));
  }
}

/**
 * From the pooled totals of a study of `width` unscaled features of unit-length rows, none negative.
 * `rows` are the rows that the Hessian gives away whole.
 */
export function totalSketches({ totals }: Notebook, width: number): { sketches: Sketch[]; rows: number } {
  const about = (topic: RegExp): Float64Array[] =>
    totals.filter((total) => topic.test(total.topic)).map(({ values }) => values);
  const [moments] = about(/^row counts/);
  const series = (topic: RegExp, source: string, units?: Float64Array): Sketch[] => [
    ...withChanges(
      about(topic).map((values) => ({
        image: values.slice(0, width).map((value, j) => value * (units?.[j] ?? 1)),
        source,
      })),
    ),
  ];
  const models = series(/models/, 'the mean model');
  if (!moments) return { sketches: noisySketches(about(/^noisy gradients/), width), rows: 0 };

  const [count] = moments;
  const means = moments.slice(1, 1 + width);
  // The means end with the response's and the exposure's.
  const spreads = moments.slice(3 + width, 3 + 2 * width);
  const units = means.map((mean, j) => Math.hypot(mean, spreads[j]));
  const sketches = [
    ...models,
    ...series(/^gradients/, 'the pooled gradient', units),
    { image: means, source: 'the pooled means' },
    { image: spreads, source: 'the pooled spreads' },
  ];
  const summed = about(/^gradients and curvature/).at(-1);
  if (!summed) return { sketches, rows: 0 };

  const hessian = hessianIn(summed, units);
  sketches.push(...hessian.map((row) => ({ image: row.slice(), source: 'the pooled Hessian' })));
  const rows = peelRows(
    hessian,
    means.map((mean) => count * mean),
    units.map((unit) => count * unit * unit),
  );
  sketches.push(...rows.map((image) => ({ image, source: 'the pooled Hessian' })));
  return { sketches, rows: rows.length };
}

/** Under differential privacy: each noisy gradient, and their running total, in which the noise partly cancels. */
function noisySketches(gradients: Float64Array[], width: number): Sketch[] {
  const running = new Float64Array(width);
  return gradients.flatMap((gradient) => {
    addScaled(running, 1, gradient, width);
    return [
      { image: gradient.slice(0, width), source: 'a noisy pooled gradient' },
      { image: running.slice(), source: 'the noisy pooled gradients' },
    ];
  });
}

/** The total ends with the lower triangle over the columns that are not all 0, in multiples of their units. */
function hessianIn(total: Float64Array, units: Float64Array): Float64Array[] {
  const live = [...units.keys()].filter((j) => units[j] > 0);
  const hessian = Array.from(units, () => new Float64Array(units.length));
  let at = total.length - (live.length * (live.length + 1)) / 2;
  live.forEach((j, a) => {
    for (const k of live.slice(0, a + 1)) hessian[j][k] = hessian[k][j] = total[at++] * units[j] * units[k];
  });
  return hessian;
}

/**
 * Where (Σx)² = Σx², one row alone has that feature, and the feature's row of the Hessian is that row.
 * Taking it out of all three totals may leave another row alone with a feature. Changes its arguments.
 */
function peelRows(hessian: Float64Array[], sums: Float64Array, squares: Float64Array): Float64Array[] {
  const floors = squares.map((square) => ROUNDING * square);
  const isLone = (sum: number, j: number): boolean =>
    squares[j] > floors[j] && hessian[j][j] > 0 && Math.abs(sum * sum - squares[j]) < ROUNDING * squares[j];
  const rows: Float64Array[] = [];
  for (let j = sums.findIndex(isLone); j >= 0; j = sums.findIndex(isLone)) {
    const [line, length] = [hessian[j].slice(), Math.sqrt(dot(hessian[j], hessian[j]))];
    const row = line.map((value) => value / length);
    row.forEach((value, k) => {
      addScaled(hessian[k], -line[k] / line[j], line);
      sums[k] -= value;
      squares[k] -= value * value;
    });
    floors[j] = Infinity;
    rows.push(row);
  }
  return rows;
}
