// Deals the ten digits so that no peer can learn them alone.
import { seededRandom, shuffled } from '#shared/random.ts';
import { DIGITS } from '../src/demo/digit.ts';

/** The first deal is for the five peers of "Try it now". */
const FIRST_DEAL = [
  [0, 1],
  [2, 3],
  [4, 5],
  [6, 7],
  [8, 9],
];
const LATER_HANDS = [3, 2, 3, 2];

/** The digits of each share. A deal gives out every digit once, and has images of its own. */
export function handsFor(shares: number): { deal: number; digits: number[] }[] {
  const hands = FIRST_DEAL.map((digits) => ({ deal: 0, digits }));
  const random = seededRandom(1);
  for (let deal = 1; hands.length < shares; deal++) {
    const deck = shuffled(DIGITS, random);
    for (const size of LATER_HANDS) hands.push({ deal, digits: deck.splice(0, size).sort() });
  }
  return hands.slice(0, shares);
}
