// The entry of a second module, for models with a vector of coefficients a class. The vectors lie `stride` bytes
// apart. Predictors are stored class by class, so that the softmax runs over two rows at once.
import { addProduct, totals } from './lanes';
import { exp } from './means';
import { multiply, multiplyTransposed } from './products';

/** t = (X Wᵀ)ᵀ, by tiles of 2 classes × 4 rows: as many sums as the processor's registers hold. */
export function multiplyMany(x: usize, rows: usize, stride: usize, w: usize, classes: usize, t: usize): void {
  const line = rows * 8;
  for (; classes >= 2; classes -= 2, w += 2 * stride, t += 2 * line) {
    for (let i: usize = 0; i < rows; i += 4) predictTile(x + i * stride, stride, w, t + i * 8, line);
  }
  if (classes) multiply(x, rows, stride, w, t);
}

function predictTile(x: usize, stride: usize, w: usize, t: usize, line: usize): void {
  let s00 = f64x2.splat(0);
  let s01 = s00;
  let s02 = s00;
  let s03 = s00;
  let s10 = s00;
  let s11 = s00;
  let s12 = s00;
  let s13 = s00;
  for (const end = w + stride; w < end; w += 16, x += 16) {
    const upper = v128.load(w);
    const lower = v128.load(w + stride);
    let row = v128.load(x);
    s00 = addProduct(s00, upper, row);
    s10 = addProduct(s10, lower, row);
    row = v128.load(x + stride);
    s01 = addProduct(s01, upper, row);
    s11 = addProduct(s11, lower, row);
    row = v128.load(x + 2 * stride);
    s02 = addProduct(s02, upper, row);
    s12 = addProduct(s12, lower, row);
    row = v128.load(x + 3 * stride);
    s03 = addProduct(s03, upper, row);
    s13 = addProduct(s13, lower, row);
  }
  v128.store(t, totals(s00, s01));
  v128.store(t, totals(s02, s03), 16);
  v128.store(t + line, totals(s10, s11));
  v128.store(t + line, totals(s12, s13), 16);
}

/** Replaces each predictor by weight × (softmax − indicator). Less a row's largest, none overflows. */
function toResiduals(t: usize, line: usize, classes: usize, y: usize, weights: usize): void {
  const one = f64x2.splat(1);
  for (let i: usize = 0; i < line; i += 16) {
    const first = t + i;
    const end = first + classes * line;
    let largest = v128.load(first);
    for (let at = first + line; at < end; at += line) largest = f64x2.pmax(largest, v128.load(at));
    let sum = f64x2.splat(0);
    for (let at = first; at < end; at += line) {
      const odds = inline.always(exp(f64x2.sub(v128.load(at), largest)));
      v128.store(at, odds);
      sum = f64x2.add(sum, odds);
    }
    const weight = v128.load(weights + i);
    const counts = f64x2.ne(weight, f64x2.splat(0));
    const scale = f64x2.div(weight, sum);
    let ahead = v128.load(y + i);
    for (let at = first; at < end; at += line, ahead = f64x2.sub(ahead, one)) {
      const own = v128.and(weight, f64x2.eq(ahead, f64x2.splat(0)));
      v128.store(at, v128.and(counts, f64x2.sub(f64x2.mul(scale, v128.load(at)), own)));
    }
  }
}

/** Adds four rows to the sums of two classes, which share each load of a row. */
function addTile(x: usize, stride: usize, u: usize, line: usize, out: usize): void {
  const u00 = v128.load64_splat(u);
  const u01 = v128.load64_splat(u, 8);
  const u02 = v128.load64_splat(u, 16);
  const u03 = v128.load64_splat(u, 24);
  const u10 = v128.load64_splat(u + line);
  const u11 = v128.load64_splat(u + line, 8);
  const u12 = v128.load64_splat(u + line, 16);
  const u13 = v128.load64_splat(u + line, 24);
  for (const end = out + stride; out < end; out += 16, x += 16) {
    let row = v128.load(x);
    let upper = addProduct(v128.load(out), u00, row);
    let lower = addProduct(v128.load(out + stride), u10, row);
    row = v128.load(x + stride);
    upper = addProduct(upper, u01, row);
    lower = addProduct(lower, u11, row);
    row = v128.load(x + 2 * stride);
    upper = addProduct(upper, u02, row);
    lower = addProduct(lower, u12, row);
    row = v128.load(x + 3 * stride);
    v128.store(out, addProduct(upper, u03, row));
    v128.store(out + stride, addProduct(lower, u13, row));
  }
}

/** out += Σ weight_i (softmax(W x_i) − indicator(y_i)) x_iᵀ, by blocks of rows that stay in the cache. */
export function softmaxGradient(
  x: usize,
  rows: usize,
  stride: usize,
  y: usize,
  weights: usize,
  w: usize,
  classes: usize,
  out: usize,
  t: usize,
  block: usize,
): void {
  for (let from: usize = 0; from < rows; from += block, x += block * stride) {
    const count = min(block, rows - from);
    const line = count * 8;
    multiplyMany(x, count, stride, w, classes, t);
    toResiduals(t, line, classes, y + from * 8, weights + from * 8);
    let k: usize = 0;
    for (; k + 1 < classes; k += 2) {
      for (let i: usize = 0; i < count; i += 4)
        addTile(x + i * stride, stride, t + k * line + i * 8, line, out + k * stride);
    }
    if (k < classes) multiplyTransposed(x, count, stride, t + k * line, out + k * stride);
  }
}
