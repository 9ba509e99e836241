// What a digit of the demonstration is: a small image, the same whether it comes from MNIST or from a finger.

/** Small enough for a phone to send ten such images in each round. */
export const SIDE = 10;
export const MNIST_SIDE = 28;
export const DIGITS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
export const TARGET = 'digit';
export const PIXEL_NAMES = Array.from({ length: SIDE ** 2 }, (_, pixel) => `pixel${pixel}`);
/** Pixels are whole numbers up to this. */
export const FULL_INK = 16;

/** Of MNIST's pixels, the middle ones that are kept. The rest are nearly always blank. */
const WINDOW = 21;
const SAMPLES = 4;

export interface Digit {
  label: number;
  /** Row by row. */
  pixels: ArrayLike<number>;
}

/** The centre of the ink, and how far it leans to the right for each step down. */
function poseOf(ink: ArrayLike<number>): { x: number; y: number; lean: number } {
  let [mass, x, y, xy, yy] = [0, 0, 0, 0, 0];
  for (let at = 0; at < ink.length; at++) {
    const [across, down] = [(at % MNIST_SIDE) + 0.5, Math.floor(at / MNIST_SIDE) + 0.5];
    mass += ink[at];
    x += ink[at] * across;
    y += ink[at] * down;
    xy += ink[at] * across * down;
    yy += ink[at] * down * down;
  }
  // The added mass keeps a flat stroke from seeming to lean without end.
  return { x: x / mass, y: y / mass, lean: (xy - (x * y) / mass) / (yy - (y * y) / mass + mass) };
}

/** An image in MNIST's form, with ink from 0 to 1: centred, set upright and scaled down. A linear model needs all three. */
export function shrunk(ink: ArrayLike<number>): number[] {
  const { x, y, lean } = poseOf(ink);
  const fine = SIDE * SAMPLES;
  const offset = (sample: number): number => ((sample + 0.5) / fine - 0.5) * WINDOW;
  const sums = new Float64Array(SIDE ** 2);
  for (let row = 0; row < fine; row++) {
    for (let column = 0; column < fine; column++) {
      const [across, down] = [
        Math.floor(x + offset(column) + lean * offset(row)),
        Math.floor(y + offset(row)),
      ];
      if (!(across >= 0 && across < MNIST_SIDE && down >= 0 && down < MNIST_SIDE)) continue;
      sums[Math.floor(row / SAMPLES) * SIDE + Math.floor(column / SAMPLES)] +=
        ink[down * MNIST_SIDE + across];
    }
  }
  return Array.from(sums, (sum) => Math.round((FULL_INK * sum) / SAMPLES ** 2));
}

export const csvLineOf = ({ label, pixels }: Digit): string =>
  `${[label, ...Array.from(pixels)].join(',')}\n`;
