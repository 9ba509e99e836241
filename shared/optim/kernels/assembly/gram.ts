// Σ c_i x_i x_iᵀ is P Pᵀ, where P has a column √c_i x_i for each row. P is built a panel at a time, `depth`
// bytes to each of its rows, so that the products run over consecutive memory that fits in the cache.
import { addProduct, addTo, totals } from './lanes';

/** Fills a panel from an even number of rows of X, on `size` of its columns, which are listed as i32. */
export function packPanel(
  x: usize,
  rows: usize,
  stride: usize,
  c: usize,
  columns: usize,
  size: usize,
  panel: usize,
  depth: usize,
): void {
  for (let i: usize = 0; i < rows; i += 2, x += 2 * stride) {
    const roots = f64x2.sqrt(v128.load(c + i * 8));
    let to = panel + i * 8;
    for (let a: usize = 0; a < size; a++, to += depth) {
      const from = x + load<u32>(columns + a * 4) * 8;
      v128.store(to, f64x2.mul(roots, v128.load64_lane(from + stride, v128.load64_zero(from), 1)));
    }
  }
}

/**
 * Adds rows `first` to `last` of P Pᵀ, up to the diagonal at least, to a matrix with `stride` bytes a row.
 * It goes by tiles of 2 × 4 entries: as many sums as the processor's registers hold.
 */
export function addPanel(
  panel: usize,
  rows: usize,
  depth: usize,
  first: usize,
  last: usize,
  out: usize,
  stride: usize,
): void {
  for (let b: usize = 0; b < last; b += 4) {
    for (let a = max(first, b); a < last; a += 2) {
      addTile(
        panel + a * depth,
        panel + b * depth,
        rows * 8,
        depth,
        out + (a - first) * stride + b * 8,
        stride,
      );
    }
  }
}

function addTile(a: usize, b: usize, bytes: usize, depth: usize, out: usize, stride: usize): void {
  let s00 = f64x2.splat(0);
  let s01 = s00;
  let s02 = s00;
  let s03 = s00;
  let s10 = s00;
  let s11 = s00;
  let s12 = s00;
  let s13 = s00;
  for (const end = a + bytes; a < end; a += 16, b += 16) {
    const upper = v128.load(a);
    const lower = v128.load(a + depth);
    let column = v128.load(b);
    s00 = addProduct(s00, upper, column);
    s10 = addProduct(s10, lower, column);
    column = v128.load(b + depth);
    s01 = addProduct(s01, upper, column);
    s11 = addProduct(s11, lower, column);
    column = v128.load(b + 2 * depth);
    s02 = addProduct(s02, upper, column);
    s12 = addProduct(s12, lower, column);
    column = v128.load(b + 3 * depth);
    s03 = addProduct(s03, upper, column);
    s13 = addProduct(s13, lower, column);
  }
  addTo(out, totals(s00, s01));
  addTo(out + 16, totals(s02, s03));
  addTo(out + stride, totals(s10, s11));
  addTo(out + stride + 16, totals(s12, s13));
}
