/** target += other ^ flip, as long integers of 32-bit words. Takes a carry in, and returns the carry out. */
export function add(target: usize, other: usize, bytes: usize, flip: i32, carry: u32): u32 {
  const flips = u64(i64(flip));
  let at: usize = 0;
  for (; at + 8 <= bytes; at += 8) {
    const held = load<u64>(target + at);
    const partial = held + (load<u64>(other + at) ^ flips);
    const sum = partial + u64(carry);
    store<u64>(target + at, sum);
    carry = u32(partial < held) | u32(sum < partial);
  }
  if (at == bytes) return carry;
  const last = u64(load<u32>(target + at)) + u64(load<u32>(other + at) ^ u32(flip)) + u64(carry);
  store<u32>(target + at, u32(last));
  return u32(last >> 32);
}
