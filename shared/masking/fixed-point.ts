import { OwnError } from '#shared/errors.ts';

/**
 * Numbers as integers of several 32-bit limbs, least significant first. Each is raised by a bias that makes
 * it positive and leaves room for every peer's, so a whole message adds as one long integer and no carry of
 * the total crosses from one number to the next.
 */
export interface Format {
  limbs: number;
  fractionBits: number;
}

/** Whole numbers. */
export const COUNTS: Format = { limbs: 2, fractionBits: 0 };
/** Steps of 1e-12 up to 8e6 / peers: for large metrics, which steer the search but not where it ends. */
export const COARSE: Format = { limbs: 2, fractionBits: 40 };
/** Steps of 4e-15 up to 3e4 / peers: for the vectors of rounds, in multiples of their typical size. */
export const ROUND: Format = { limbs: 2, fractionBits: 48 };
/** Steps of 2e-22 up to 4e16 / peers: finer than float64 for values on a scale near 1. */
export const FINE: Format = { limbs: 4, fractionBits: 72 };
/** Steps of 1e-58 up to 3e57 / peers: for values in a column's own units. */
export const WIDE: Format = { limbs: 12, fractionBits: 192 };

const LIMB = 2 ** 32;
const biasOf = (peers: number): number => Math.floor(2 ** 31 / peers);
// Shifts are exact on every engine, which `**` need not be.
const POWERS = Float64Array.from({ length: 1_024 }, (_, bits) => Number(1n << BigInt(bits)));
const powerOfTwo = (bits: number): number => POWERS[bits];

const ROUND_SCALE = powerOfTwo(ROUND.fractionBits);

const outOfRange = (): OwnError =>
  new OwnError('A value is too large for the masked sums. Rescale the columns with very large numbers.');

/** Every value of smaller magnitude can be encoded. */
export function rangeOf({ limbs, fractionBits }: Format, peers: number): number {
  return ((biasOf(peers) - 1) * powerOfTwo(32 * (limbs - 1))) / powerOfTwo(fractionBits);
}

/**
 * `encode` for the many vectors of rounds: writes factor × values in the format ROUND, and adds to `tally` exactly
 * what it wrote. A value out of range is cut short, and NaN is 0.
 */
export function encodeRound(
  values: Float64Array,
  factor: number,
  peers: number,
  words: Uint32Array,
  tally: Float64Array,
): void {
  const bias = biasOf(peers);
  const [scaled, most] = [factor * ROUND_SCALE, (bias - 1) * LIMB];
  for (let j = 0; j < values.length; j++) {
    const value = values[j] * scaled;
    const whole = Math.abs(value) < most ? Math.floor(value + 0.5) : most * (Math.sign(value) || 0);
    const above = Math.floor(whole / LIMB);
    words[2 * j] = whole - above * LIMB;
    words[2 * j + 1] = above + bias;
    tally[j] += whole / ROUND_SCALE;
  }
}

export function encode(values: ArrayLike<number>, format: Format, peers: number): Uint32Array {
  const { limbs } = format;
  const [range, scale, bias] = [rangeOf(format, peers), powerOfTwo(format.fractionBits), biasOf(peers)];
  const words = new Uint32Array(values.length * limbs);
  for (let i = 0, at = 0; i < values.length; i++) {
    if (!(Math.abs(values[i]) < range)) throw outOfRange();
    // Math.round is several times as slow.
    let rest = Math.floor(values[i] * scale + 0.5);
    for (let limb = 1; limb < limbs; limb++) {
      const above = Math.floor(rest / LIMB);
      words[at++] = rest - above * LIMB;
      rest = above;
    }
    words[at++] = rest + bias;
  }
  return words;
}

/** Reads the total of all peers' encodings. */
export function decode(words: Uint32Array, { limbs, fractionBits }: Format, peers: number): Float64Array {
  const [scale, bias] = [powerOfTwo(fractionBits), peers * biasOf(peers)];
  const values = new Float64Array(words.length / limbs);
  for (let i = 0; i < values.length; i++) {
    let value = words[(i + 1) * limbs - 1] - bias;
    for (let limb = limbs - 2; limb >= 0; limb--) value = value * LIMB + words[i * limbs + limb];
    values[i] = value / scale;
  }
  return values;
}

/** As `encode`, for integers whose total must be exact. `limbs` is even. */
export function encodeIntegers(values: readonly bigint[], limbs: number, peers: number): Uint32Array {
  const bias = BigInt(biasOf(peers)) << BigInt(32 * (limbs - 1));
  const pairs = new BigUint64Array((values.length * limbs) / 2);
  let at = 0;
  for (const value of values) {
    if (value >= bias || -value >= bias) throw outOfRange();
    for (let rest = value + bias, limb = 0; limb < limbs; limb += 2, rest >>= 64n) pairs[at++] = rest;
  }
  return new Uint32Array(pairs.buffer);
}

export function decodeIntegers(words: Uint32Array, limbs: number, peers: number): bigint[] {
  const bias = BigInt(peers * biasOf(peers)) << BigInt(32 * (limbs - 1));
  const pairs = new BigUint64Array(words.slice().buffer);
  return Array.from({ length: words.length / limbs }, (_, i) => {
    let value = 0n;
    for (let pair = limbs / 2 - 1; pair >= 0; pair--) value = (value << 64n) | pairs[(i * limbs) / 2 + pair];
    return value - bias;
  });
}

/** target += other, as long integers that wrap. */
export function addWords(target: Uint32Array, other: Uint32Array): void {
  addFlipped(target, other, 0);
}

/** target −= other: in two's complement, add the flipped bits and 1. */
export function subtractWords(target: Uint32Array, other: Uint32Array): void {
  addFlipped(target, other, -1);
}

function addFlipped(target: Uint32Array, other: Uint32Array, flip: 0 | -1): void {
  let carry = flip & 1;
  for (let i = 0; i < target.length; i++) {
    const a = target[i] | 0;
    const b = other[i] ^ flip;
    const sum = (a + b + carry) | 0;
    // No branch: on masked words a carry is a coin toss, which no processor predicts.
    carry = ((a & b) | ((a | b) & ~sum)) >>> 31;
    target[i] = sum;
  }
}
