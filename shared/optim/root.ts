import { clamp } from './vectors.ts';

const MOST_STEPS = 60;

/**
 * Where a slope rises through 0, or the bound toward which it keeps falling. From 0, steps grow until they bracket
 * it. The bracket is halved down to a width of 1, and then cut by the Illinois rule.
 */
export async function rootOf(
  slopeAt: (x: number) => Promise<number>,
  [least, most]: [number, number],
  firstStep: number,
  tolerance: number,
): Promise<number> {
  let [a, atA] = [0, await slopeAt(0)];
  let [b, atB] = [a, atA];
  for (let step = -Math.sign(atA) * firstStep; atA * atB > 0; step *= 4) {
    [a, atA, b] = [b, atB, clamp(b + step, least, most)];
    if (b === a) return b;
    atB = await slopeAt(b);
  }
  for (let steps = 0; steps < MOST_STEPS && atB !== 0; steps++) {
    const isWide = Math.abs(b - a) > 1;
    const c = isWide ? (a + b) / 2 : (a * atB - b * atA) / (atB - atA);
    if (Math.abs(c - b) < tolerance) return c;
    const atC = await slopeAt(c);
    if (atC * atB < 0) [a, atA] = [b, atB];
    else if (!isWide) atA /= 2;
    [b, atB] = [c, atC];
  }
  return b;
}
