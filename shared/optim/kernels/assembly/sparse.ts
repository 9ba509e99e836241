// A matrix is stored line by line: `starts` has a line's first entry, and each entry has an index and a value.
import { toResiduals } from './means';

function term(indices: usize, values: usize, at: usize, v: usize): f64 {
  return load<f64>(values + at * 8) * load<f64>(v + <usize>load<i32>(indices + at * 4) * 8);
}

/** out = M v. Two sums halve the wait for each addition. */
export function gather(
  starts: usize,
  indices: usize,
  values: usize,
  lines: usize,
  v: usize,
  out: usize,
): void {
  let at = <usize>load<i32>(starts);
  for (let line: usize = 0; line < lines; line++) {
    const end = <usize>load<i32>(starts + line * 4, 4);
    let even: f64 = 0;
    let odd: f64 = 0;
    for (; at + 1 < end; at += 2) {
      even += inline.always(term(indices, values, at, v));
      odd += inline.always(term(indices, values, at + 1, v));
    }
    if (at < end) even += inline.always(term(indices, values, at++, v));
    store<f64>(out + line * 8, even + odd);
  }
}

export function residuals(loss: i32, t: usize, bytes: usize, offset: usize, y: usize, weights: usize): void {
  toResiduals(loss, t, bytes, offset, y, weights);
}
