import { addWords, subtractWords } from './fixed-point.ts';

const LIMB = 2 ** 32;
const AT_ONCE = 4;

/** Used again for each message. A word's total stays far below 2⁵³, and so is exact. */
let totals = new Float64Array();

function gather(sums: Float64Array, sign: number, [a, b, c, d]: Uint32Array[]): void {
  for (let i = 0; i < sums.length; i++) sums[i] += sign * (a[i] + b[i] + c[i] + d[i]);
}

function carryInto(target: Uint32Array, sums: Float64Array): void {
  for (let i = 0, carry = 0; i < target.length; i++) {
    const sum = target[i] + sums[i] + carry;
    carry = Math.floor(sum / LIMB);
    target[i] = sum - carry * LIMB;
  }
}

/** As `addWords` and `subtractWords` in turn. A large room has 16 masks or more, for which one carry is twice as fast. */
export function addMasks(target: Uint32Array, added: Uint32Array[], subtracted: Uint32Array[]): void {
  const isMany = added.length + subtracted.length >= 2 * AT_ONCE;
  if (isMany && totals.length < target.length) totals = new Float64Array(target.length);
  const sums = isMany ? totals.subarray(0, target.length).fill(0) : undefined;
  const apply = (masks: Uint32Array[], sign: number, singly: typeof addWords): void => {
    let done = 0;
    for (; sums && done + AT_ONCE <= masks.length; done += AT_ONCE) gather(sums, sign, masks.slice(done));
    for (const mask of masks.slice(done)) singly(target, mask);
  };
  apply(added, 1, addWords);
  apply(subtracted, -1, subtractWords);
  if (sums) carryInto(target, sums);
}
