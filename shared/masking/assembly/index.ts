/** target += other ^ flip, as long integers of 32-bit words. Takes a carry in, and returns the carry out. */
export function add(target: usize, other: usize, bytes: usize, flip: u32, carry: u32): u32 {
  let sum = u64(carry);
  for (let at: usize = 0; at < bytes; at += 4) {
    sum += u64(load<u32>(target + at)) + u64(load<u32>(other + at) ^ flip);
    store<u32>(target + at, u32(sum));
    sum >>= 32;
  }
  return u32(sum);
}
