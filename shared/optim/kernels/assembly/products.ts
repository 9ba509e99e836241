import { addProduct, totals } from './lanes';
import { toResiduals } from './means';

/** The rows that the gradient takes at once: they are still in the nearest cache when it returns to them. */
const BLOCK_BYTES: usize = 16384;

/** out = X v. Four rows share each load of v. */
export function multiply(x: usize, rows: usize, stride: usize, v: usize, out: usize): void {
  for (const end = out + rows * 8; out < end; out += 32, x += 4 * stride) {
    const x1 = x + stride;
    const x2 = x1 + stride;
    const x3 = x2 + stride;
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let j: usize = 0;
    for (; j + 16 < stride; j += 32) {
      const a = v128.load(v + j);
      const b = v128.load(v + j, 16);
      s0 = f64x2.add(s0, fourProducts(x + j, a, b));
      s1 = f64x2.add(s1, fourProducts(x1 + j, a, b));
      s2 = f64x2.add(s2, fourProducts(x2 + j, a, b));
      s3 = f64x2.add(s3, fourProducts(x3 + j, a, b));
    }
    if (j < stride) {
      const a = v128.load(v + j);
      s0 = addProduct(s0, a, v128.load(x + j));
      s1 = addProduct(s1, a, v128.load(x1 + j));
      s2 = addProduct(s2, a, v128.load(x2 + j));
      s3 = addProduct(s3, a, v128.load(x3 + j));
    }
    v128.store(out, totals(s0, s1));
    v128.store(out, totals(s2, s3), 16);
  }
}

function fourProducts(at: usize, a: v128, b: v128): v128 {
  return addProduct(f64x2.mul(a, v128.load(at)), b, v128.load(at, 16));
}

/** out += Xᵀ u. Four rows share each load and store of out. */
export function multiplyTransposed(x: usize, rows: usize, stride: usize, u: usize, out: usize): void {
  for (const end = u + rows * 8; u < end; u += 32, x += 4 * stride) {
    const x1 = x + stride;
    const x2 = x1 + stride;
    const x3 = x2 + stride;
    const u0 = v128.load64_splat(u);
    const u1 = v128.load64_splat(u, 8);
    const u2 = v128.load64_splat(u, 16);
    const u3 = v128.load64_splat(u, 24);
    let j: usize = 0;
    for (; j + 16 < stride; j += 32) {
      let a = addProduct(v128.load(out + j), u0, v128.load(x + j));
      let b = addProduct(v128.load(out + j, 16), u0, v128.load(x + j, 16));
      a = addProduct(a, u1, v128.load(x1 + j));
      b = addProduct(b, u1, v128.load(x1 + j, 16));
      a = addProduct(a, u2, v128.load(x2 + j));
      b = addProduct(b, u2, v128.load(x2 + j, 16));
      v128.store(out + j, addProduct(a, u3, v128.load(x3 + j)));
      v128.store(out + j, addProduct(b, u3, v128.load(x3 + j, 16)), 16);
    }
    if (j < stride) {
      let a = addProduct(v128.load(out + j), u0, v128.load(x + j));
      a = addProduct(a, u1, v128.load(x1 + j));
      a = addProduct(a, u2, v128.load(x2 + j));
      v128.store(out + j, addProduct(a, u3, v128.load(x3 + j)));
    }
  }
}

/** out += Σ weight_i (mean(offset_i + x_iᵀw) − y_i) x_i, reading each row from memory once. */
export function gradient(
  loss: i32,
  x: usize,
  rows: usize,
  stride: usize,
  offset: usize,
  y: usize,
  weights: usize,
  w: usize,
  out: usize,
  scratch: usize,
): void {
  const block = max<usize>(4, (BLOCK_BYTES / stride) & ~3);
  for (let i: usize = 0; i < rows; i += block) {
    const count = min(block, rows - i);
    multiply(x + i * stride, count, stride, w, scratch);
    toResiduals(loss, scratch, count * 8, offset + i * 8, y + i * 8, weights + i * 8);
    multiplyTransposed(x + i * stride, count, stride, scratch, out);
  }
}
