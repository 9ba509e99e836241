// A model of the ten digits, in the form that reads one.
import type { Coefficients } from '#shared/design/scaling.ts';
import { softmax } from '#shared/optim/kernels/softmax.ts';
import { DIGITS, PIXEL_NAMES, SIDE, type Digit } from './digit.ts';

export interface Reader {
  /** For each digit that the model knows, a weight for each pixel. */
  classes: { digit: number; intercept: number; weights: Float64Array }[];
  /** The pixels over which an image is scaled to unit length, if it is. */
  normalised?: number[];
}

/** Nothing unless the classes are digits and the terms are pixels. */
export function readerOf(
  terms: readonly string[],
  classNames: readonly string[],
  blocks: Coefficients[],
  normalizeRows: boolean,
): Reader | undefined {
  const pixels = terms.map((term) => PIXEL_NAMES.indexOf(term));
  const digits = classNames.map((name) => DIGITS.find((digit) => String(digit) === name) ?? -1);
  if (digits.length === 0 || digits.includes(-1) || pixels.includes(-1)) return undefined;
  const classes = blocks.map(({ intercept, coefficients }, k) => {
    const weights = new Float64Array(SIDE ** 2);
    pixels.forEach((pixel, j) => (weights[pixel] = coefficients[j]));
    return { digit: digits[k], intercept, weights };
  });
  return { classes, ...(normalizeRows && { normalised: pixels }) };
}

/** The model's probability of each digit from 0 to 9. */
export function chancesOf({ classes, normalised }: Reader, pixels: Digit['pixels']): Float64Array {
  const length = Math.sqrt(normalised?.reduce((sum, at) => sum + pixels[at] ** 2, 0) ?? 1) || 1;
  const chances = new Float64Array(DIGITS.length).fill(-Infinity);
  for (const { digit, intercept, weights } of classes) {
    let sum = 0;
    for (let at = 0; at < weights.length; at++) sum += weights[at] * pixels[at];
    chances[digit] = intercept + sum / length;
  }
  softmax(chances);
  return chances;
}

export const likeliest = (chances: Float64Array): number => chances.indexOf(Math.max(...chances));

/** For each digit from 0 to 9, the percentage of its test images that are read right. */
export function marksOf(reader: Reader, test: Digit[]): number[] {
  const [right, asked] = [DIGITS.map(() => 0), DIGITS.map(() => 0)];
  for (const { label, pixels } of test) {
    asked[label] += 1;
    if (likeliest(chancesOf(reader, pixels)) === label) right[label] += 1;
  }
  return DIGITS.map((digit) => Math.round((100 * right[digit]) / asked[digit]));
}

/** The test has as many images of each digit. */
export const overall = (marks: number[]): number =>
  Math.round(marks.reduce((sum, mark) => sum + mark, 0) / (marks.length || 1));
