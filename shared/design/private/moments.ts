import type { Range } from '#shared/design/term-groups.ts';
import type { Moments } from '#shared/design/moments.ts';
import { FAMILIES } from '#shared/families/index.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { clamp } from '#shared/optim/vectors.ts';
import type { NoisySums } from '#shared/release/noisy-sums.ts';
import type { Study } from '#shared/study/study.ts';
import { NOISY_MOMENTS } from '#shared/release/declared/noisy.ts';

const SHARE = 0.08;
/** A spread that is lost in the noise of one pass is looked at more closely in the next, and a clear one more widely. */
const PASSES = 3;
/** The closer look spans this many of the largest spread that the noise could hide, on either side of the mean. */
const ZOOM = 3;
/** A variance this many times its noise is clear. A wider look takes in the tails, as far as it stays so. */
const CLEAR = 4;
/** The count divides every other sum, so it is released with this many times their weight. */
const COUNT_WEIGHT = 2;

/** A term, the response or the exposure, and what is publicly known of its values. */
export interface Variable {
  /** A position in `Moments`. Those past the exposure's are for the caller's own use. */
  at: number;
  valueAt: (row: number) => number;
  /** `dummy` is 0 or 1, and 1 in one term of a feature at most; `unit` is an entry of a row of length 1. */
  kind: 'ranged' | 'dummy' | 'unit';
  range?: Range;
  /** Where `range` is an estimate: the wider one that the fit cuts values to. */
  outer?: Range;
}

/** A variable's values are cut to a window and mapped to [−1, 1]. The totals are over the passes with that window. */
interface Window extends Variable {
  middle: number;
  half: number;
  passes: number;
  sum: number;
  squares: number;
  missing: number;
}

function windowOn(variable: Variable, [low, high]: Range): Window {
  const [middle, half] = [(low + high) / 2, (high - low) / 2];
  return { ...variable, middle, half, passes: 0, sum: 0, squares: 0, missing: 0 };
}

/** The squared length of the most that one row adds to the sums of a pass. */
function squaredSensitivity(study: Study, windows: readonly Window[]): number {
  // A cell adds its value and its square, or else 1 to the missing.
  const ranged = windows.filter(({ kind }) => kind === 'ranged').length;
  const categories = study.features.filter(({ type }) => type !== 'numeric').length;
  return (
    COUNT_WEIGHT ** 2 +
    2 * ranged +
    (study.normalizeRows ? 2 : categories) +
    (FAMILIES[study.loss].target === 'classes' ? 1 : 0)
  );
}

function ownSums(windows: readonly Window[], rows: number): Float64Array {
  const sums = new Float64Array(1 + 3 * windows.length);
  sums[0] = COUNT_WEIGHT * rows;
  windows.forEach(({ valueAt, kind, middle, half }, v) => {
    for (let i = 0; i < rows; i++) {
      const u = clamp((valueAt(i) - middle) / half, -1, 1);
      if (Number.isNaN(u)) sums[3 * v + 3] += Number(kind === 'ranged');
      else {
        sums[3 * v + 1] += u;
        // Centred on ½, a square can be doubled and still lie in [−1, 1].
        if (kind !== 'dummy') sums[3 * v + 2] += kind === 'ranged' ? 2 * u * u - 1 : u * u;
      }
    }
  });
  return sums;
}

/** Means and spreads from noisy sums of the values, cut to their ranges. */
export async function privateMoments(
  sums: NoisySums,
  study: Study,
  rows: Rows,
  variables: readonly Variable[],
): Promise<Moments> {
  let windows = variables.flatMap((variable) => (variable.range ? [windowOn(variable, variable.range)] : []));
  const releases = sums.reserve(SHARE, PASSES);
  const sensitivity = Math.sqrt(squaredSensitivity(study, windows));
  const noise = releases.noise * sensitivity;
  let [counts, count] = [0, 0];

  /** In the window's units. Nothing is known more finely than `blur`, so no mean touches an end. */
  const estimate = ({
    kind,
    passes,
    ...totals
  }: Window): Record<'mean' | 'variance' | 'blur' | 'share', number> => {
    const isFilled = study.missing === 'mean' && kind === 'ranged';
    const present = isFilled ? clamp(count - totals.missing / passes, count / 10, count) : count;
    const blur = Math.min(0.25, noise / Math.sqrt(passes) / present);
    const mean = clamp(totals.sum / passes / present, kind === 'dummy' ? blur : blur - 1, 1 - blur);
    const squares = totals.squares / passes / present;
    const meanSquare = { dummy: mean, unit: squares, ranged: (squares + 1) / 2 }[kind];
    return { mean, variance: meanSquare - mean * mean, blur, share: present / count };
  };
  const refitted = (window: Window): Window => {
    const { mean, variance, blur } = estimate(window);
    const reach = ZOOM * Math.sqrt(Math.max(variance, 0) + 2 * blur);
    if (window.kind !== 'ranged') return window;
    const { outer, middle, half } = window;
    const growth = Math.sqrt(variance / (CLEAR * blur));
    if (outer && growth > 1.5) {
      const [low, high] = [-1, 1].map((side) => clamp(middle + side * (2 * growth - 1) * half, ...outer));
      if (high - low > 3 * half) return windowOn(window, [low, high]);
    }
    // A column that is mostly 0 has its spread in its tail, which a closer look would cut off.
    const isSparse = outer && Math.abs(middle) === half;
    if (isSparse || variance > 2 * blur || reach > 0.7) return window;
    const at = (u: number): number => window.middle + window.half * clamp(u, -1, 1);
    return windowOn(window, [at(mean - reach), at(mean + reach)]);
  };

  for (let pass = 1; pass <= PASSES; pass++) {
    if (pass > 1) windows = windows.map(refitted);
    const totals = await releases.sum(NOISY_MOMENTS, ownSums(windows, rows.count), sensitivity);
    counts += totals[0] / COUNT_WEIGHT;
    count = Math.round(Math.max(counts / pass, noise / Math.sqrt(pass), 1));
    windows.forEach((window, v) => {
      window.passes += 1;
      window.sum += totals[3 * v + 1];
      window.squares += totals[3 * v + 2];
      window.missing += totals[3 * v + 3];
    });
  }

  const length = variables.reduce((most, { at }) => Math.max(most, at + 1), rows.width + 2);
  const [means, spreads] = [new Float64Array(length), new Float64Array(length)];
  means[rows.width + 1] = 1;
  for (const window of windows) {
    const { mean, variance, blur, share } = estimate(window);
    const least = window.kind === 'unit' ? blur / 10 : window.kind === 'dummy' ? blur * (1 - blur) : blur;
    means[window.at] = window.middle + window.half * mean;
    spreads[window.at] = window.half * Math.sqrt(clamp(variance * share, least, 1));
  }
  return { count, means, spreads };
}
