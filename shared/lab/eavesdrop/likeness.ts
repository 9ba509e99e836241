import { dot } from '#shared/optim/vectors.ts';
import type { Sketch } from './sketches.ts';

/** The sketch that is most like the hidden row. A likeness is the size of a correlation, from 0 to 1. */
export interface Likeness extends Sketch {
  hidden: number;
  /** Over rows that no site holds, each with the sketch that is most like it: what chance and the class explain. */
  strangers: { mean: number; most: number };
}

/** Centred, and of length 1 unless it is flat. */
function standardised(values: Float64Array): Float64Array {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const centred = values.map((value) => value - mean);
  const length = Math.sqrt(dot(centred, centred)) || 1;
  return centred.map((value) => value / length);
}

export function likenessOf(
  sketches: Iterable<Sketch>,
  hidden: Float64Array,
  strangers: Float64Array[],
): Likeness {
  const [truth, others] = [standardised(hidden), strangers.map(standardised)];
  const chance = others.map(() => 0);
  let best = { image: new Float64Array(hidden.length), source: 'nothing', hidden: 0 };
  for (const { image, source } of sketches) {
    const pixels = image.subarray(0, hidden.length);
    const drawn = standardised(pixels);
    others.forEach((other, at) => (chance[at] = Math.max(chance[at], Math.abs(dot(drawn, other)))));
    const correlation = dot(drawn, truth);
    // Of sketches that only rounding tells apart, the earliest.
    if (Math.abs(correlation) > best.hidden + 1e-6) {
      const upright = pixels.map((value) => Math.sign(correlation) * value);
      best = { image: upright, source, hidden: Math.abs(correlation) };
    }
  }
  const mean = chance.reduce((sum, value) => sum + value, 0) / chance.length;
  return { ...best, strangers: { mean, most: Math.max(...chance) } };
}

export type Verdict = 'redrawn' | 'trace' | 'hidden';

const WHOLE = 0.99;

/** Digits resemble each other, so only a likeness beyond every stranger's tells of the row. */
export function verdictOf({ hidden, strangers }: Pick<Likeness, 'hidden' | 'strangers'>): Verdict {
  if (hidden <= strangers.most) return 'hidden';
  return hidden >= WHOLE ? 'redrawn' : 'trace';
}
