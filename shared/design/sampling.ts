import { allRows } from '#shared/study/levels.ts';
import { seededRandom, shuffled } from '#shared/random.ts';

/** The rows from the highest response down, with ties in a seeded order. Dealing them out stratifies. */
function stratified(responses: Float64Array, seed: number): number[] {
  return shuffled(responses.keys(), seededRandom(seed)).sort((a, b) => responses[b] - responses[a]);
}

/**
 * Each row's fold. Every site starts dealing at another fold, so a class that is rare at each is still spread.
 * With distinct responses the order has no ties for the seed to break, so each hand is shuffled too.
 */
export function drawFolds(responses: Float64Array, folds: number, seed: number, site: number): Int32Array {
  const order = stratified(responses, seed);
  const random = seededRandom(seed + 1);
  const assigned = new Int32Array(responses.length);
  for (let from = 0; from < order.length; from += folds) {
    shuffled(order.slice(from, from + folds), random).forEach(
      (row, i) => (assigned[row] = (site + i) % folds),
    );
  }
  return assigned;
}

/**
 * Splits the rows into those to fit and a stratified share to hold out, each in file order.
 * @param stagger from 0 to 1, and evenly spread over the sites, so that they do not all hold out their rarest rows
 */
export function drawHoldout(
  responses: Float64Array,
  share: number,
  seed: number,
  stagger = 0,
): { fitted: Int32Array; heldOut: Int32Array } {
  const rows = allRows(responses.length);
  if (share === 0) return { fitted: rows, heldOut: new Int32Array() };
  const phase = (seededRandom(seed + 2)() + stagger) % 1;
  const isHeld = new Uint8Array(responses.length);
  stratified(responses, seed + 3).forEach((row, i) => {
    isHeld[row] = Math.floor((i + 1) * share + phase) - Math.floor(i * share + phase);
  });
  return { fitted: rows.filter((row) => !isHeld[row]), heldOut: rows.filter((row) => isHeld[row]) };
}
