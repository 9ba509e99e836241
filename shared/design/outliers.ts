// Sites differ in their people, so a mean that is far from the others' is no fault. Other units move a column's spread
// with its mean, and a 0 that stands for a missing value lies far from all its real values.
import { FAMILIES } from '#shared/families/index.ts';
import { columnOf } from '#shared/optim/kernels/rows.ts';
import type { Study } from '#shared/study/study.ts';
import type { Design } from './design.ts';
import { massOf } from './moments.ts';

const LEAST_ROWS = 10;
/** Just under that of pounds to kilograms. */
const LEAST_FACTOR = 2;
/** Beyond this, a skewed column's units show although its values overlap with the others'. */
const FAR_FACTOR = 8;
const MOST_NAMED = 5;
/** The spread of a sparse column with fewer cells than this compares with nothing. */
const LEAST_FILLED = 1 / 4;

interface Spread {
  mean: number;
  spread: number;
}

const factorOf = (a: number, b: number): number => Math.max(a / b, b / a);
const words = ({ mean, spread }: Spread): string =>
  `${Number(mean.toPrecision(3))} ± ${Number(spread.toPrecision(3))}`;

function isRescaled(ours: Spread, theirs: Spread, values: () => number[], isTarget: boolean): boolean {
  const apart = Math.abs(ours.mean - theirs.mean) / Math.max(ours.spread, theirs.spread);
  const [factor, spreadFactor] = [factorOf(ours.mean, theirs.mean), factorOf(ours.spread, theirs.spread)];
  if (!(ours.spread > 0 && theirs.spread > 0)) return false;
  // As years of two digits beside years of four.
  if (factor > FAR_FACTOR && apart > 20) return true;
  const mismatch = factorOf(ours.mean / theirs.mean, ours.spread / theirs.spread);
  // Sites are often chosen for their outcomes.
  if (factor > LEAST_FACTOR && apart > (isTarget ? 3 : 2)) return mismatch > 0 && mismatch < 1.6;
  const isCentred = [ours, theirs].every(({ mean, spread }) => Math.abs(mean) < spread / 2);
  if (spreadFactor < FAR_FACTOR || !(isCentred || (factor > FAR_FACTOR && mismatch < 2))) return false;
  // The spread of a column that is nearly always one value hangs on a few rows, and compares with nothing.
  const all = values();
  return all.filter((value) => Math.abs(value - ours.mean) > ours.spread / 2).length > all.length / 3;
}

function hasFalseZeros(ours: Spread, theirs: Spread, values: () => number[]): boolean {
  const isYesOrNo = Math.abs(theirs.mean * (1 - theirs.mean) - theirs.spread ** 2) < 1e-6;
  if (isYesOrNo || theirs.mean < 2.5 * theirs.spread || ours.mean > theirs.mean - theirs.spread) return false;
  const all = values();
  const real = all.filter((value) => Math.abs(value) > 1e-6 * theirs.mean);
  return real.length < 0.8 * all.length && real.every((value) => value > theirs.mean / 4);
}

/** One sentence on all the columns in which this site seems to have other units, or 0 for a missing value. */
export function unitsNotice(study: Study, design: Design): string | undefined {
  const { own, pooled, terms, features, rows, scaling } = design;
  if (own.count < LEAST_ROWS || pooled.count - own.count < LEAST_ROWS) return undefined;
  const [mass, all] = [massOf(own), massOf(pooled)];
  const others = all - mass;
  const numeric = new Set(features.filter(({ type }) => type === 'numeric').map(({ name }) => name));
  const columns = [...terms.entries()].filter(
    ([j, term]) =>
      numeric.has(term) && (rows.cellsOf?.(j).rows.length ?? Infinity) >= LEAST_FILLED * rows.count,
  );
  // Counts and shares have no units.
  if (FAMILIES[study.loss].centresResponse) columns.push([rows.width, study.target]);

  const found = columns.flatMap(([j, name]) => {
    const ours = { mean: own.means[j], spread: own.spreads[j] };
    const mean = pooled.means[j] + (mass / others) * (pooled.means[j] - ours.mean);
    const between = (mass * others * (ours.mean - mean) ** 2) / all;
    const squares = all * pooled.spreads[j] ** 2 - mass * ours.spread ** 2 - between;
    const theirs = { mean, spread: Math.sqrt(Math.max(0, squares) / others) };
    const values = (): number[] =>
      j < rows.width
        ? Array.from(columnOf(rows, j), (value) => value * scaling.scales[j] + scaling.centres[j])
        : Array.from(rows.response, (value) => value + scaling.responseCentre);
    if (hasFalseZeros(ours, theirs, values))
      return `"${name}" is often 0 here, and ${words(theirs)} at the other sites`;
    return isRescaled(ours, theirs, values, j === rows.width)
      ? `"${name}" is ${words(ours)} here, and ${words(theirs)} at the other sites`
      : [];
  });
  if (found.length === 0) return undefined;
  const more = found.length > MOST_NAMED ? `; and ${found.length - MOST_NAMED} more columns` : '';
  return `${found.slice(0, MOST_NAMED).join('; ')}${more}.`;
}

export const UNITS_ADVICE = 'Check the units, and whether 0 stands for a missing value.';
