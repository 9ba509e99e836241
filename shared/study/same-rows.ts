import { eachNonZero } from '#shared/data/sparse.ts';
import { levelKey } from '#shared/data/table.ts';
import type { Binding } from './bind.ts';

/** With fewer distinct rows, two sites may be alike by chance. */
const LEAST_DISTINCT = 5;
/** Shared rows must be this many times what the repeats within each file lead one to expect. */
const TIMES_CHANCE = 8;
const GLANCED_COLUMNS = 32;
const WORD = 2 ** 32;

function mix(hash: number, word: number): number {
  const bits = Math.imul(hash ^ word, 0x9e3779b1);
  const spread = Math.imul(bits ^ (bits >>> 15), 0x85ebca77);
  return spread ^ (spread >>> 13);
}

export function hashOfLevel(level: string): number {
  return [...levelKey(level)].reduce((hash, letter) => mix(hash, letter.codePointAt(0) ?? 0), 1) >>> 0;
}

const cell = new Float64Array(1);
const words = new Int32Array(cell.buffer);

/** A 52-bit hash of each usable row's cells in the study. Not for secrets. */
export function rowHashes({ usable, target, features }: Binding): Float64Array {
  const [low, high] = [1, 2].map((seed) => new Int32Array(usable.length).fill(seed));
  // Zeros are passed over, so that the same rows have the same hashes however they are held.
  [target, ...features].forEach((bound, j) => {
    const add = (i: number, value: number): void => {
      // NaN has more than one pattern of bits.
      cell[0] = Number.isNaN(value) ? Infinity : value;
      low[i] = mix(mix(low[i], j) + words[0], words[1]);
      high[i] = mix(mix(high[i], j) + words[1], words[0]);
    };
    if (bound.type === 'numeric') return eachNonZero(bound, usable, add);
    const hashes = bound.levels.map(hashOfLevel);
    bound.codes.forEach((code, i) => add(i, hashes[code] ?? NaN));
  });
  return new Float64Array(usable.length).map((_, i) => (high[i] >>> 12) * WORD + (low[i] >>> 0));
}

/** Two words that stand for all the rows, in any order. Nothing if the rows are too few to tell sites apart. */
export function fingerprintOf(hashes: Float64Array): [number, number] | undefined {
  const distinct = new Set<number>();
  let [first, second] = [0, 0];
  for (const hash of hashes) {
    if (distinct.size < LEAST_DISTINCT) distinct.add(hash);
    first = (first + mix(hash / WORD, 1)) >>> 0;
    second = (second + mix(hash % WORD, 2)) >>> 0;
  }
  return distinct.size < LEAST_DISTINCT ? undefined : [first, second];
}

/** One word that is the same for the same rows, and cheap on a wide table: it reads only some of the columns. */
export function glanceAt(binding: Binding): number | undefined {
  const step = Math.ceil(binding.features.length / GLANCED_COLUMNS);
  const some = { ...binding, features: binding.features.filter((_, j) => j % step === 0) };
  return (fingerprintOf(rowHashes(some)) ?? fingerprintOf(rowHashes(binding)))?.[0];
}

/** How many rows two files share, or 0 if chance explains it. Both lists are sorted. */
export function sharedRows(a: Float64Array, b: Float64Array): number {
  let [shared, distinct, repeats, i, j] = [0, 0, 0, 0, 0];
  while (i < a.length || j < b.length) {
    const hash = Math.min(a[i] ?? Infinity, b[j] ?? Infinity);
    const [fromA, fromB] = [i, j];
    while (a[i] === hash) i++;
    while (b[j] === hash) j++;
    const [inA, inB] = [i - fromA, j - fromB];
    shared += Math.min(inA, inB);
    distinct += Number(inA > 0 && inB > 0);
    repeats += (inA * (inA - 1) + inB * (inB - 1)) / 2;
  }
  if (distinct < LEAST_DISTINCT) return 0;
  const byChance = (2 * (repeats + 1) * a.length * b.length) / (a.length ** 2 + b.length ** 2);
  const areSame = shared === a.length && shared === b.length;
  return areSame || shared > TIMES_CHANCE * byChance ? shared : 0;
}
