import { addProduct } from './lanes';

// The codes of LOSS_CODES in ../simd.ts. Code 0 is the squared loss, whose mean is t itself.
const LOGISTIC = 1;
const POISSON = 2;

/** ln 2 in two parts, the first short enough that its product with an exponent is exact. */
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;
/** 1.5 × 2⁵² + 1023: adding a whole number to it leaves the biased exponent in the low bits. */
const EXPONENT_BIAS = 6755399441056767.0;

function twoToThe(k: v128): v128 {
  return i64x2.shl(f64x2.add(k, f64x2.splat(EXPONENT_BIAS)), 52);
}

function line(constant: f64, slope: f64, r: v128): v128 {
  return addProduct(f64x2.splat(constant), f64x2.splat(slope), r);
}

/** eˣ = 2ᵏ eʳ with |r| ≤ ½ ln 2, where 14 terms of the series reach full precision. */
export function exp(wide: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(wide, f64x2.splat(-746)), f64x2.splat(710));
  const k = f64x2.nearest(f64x2.mul(x, f64x2.splat(Math.LOG2E)));
  const r = addProduct(addProduct(x, k, f64x2.splat(-LN2_HIGH)), k, f64x2.splat(-LN2_LOW));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = addProduct(line(1.0 / 2, 1.0 / 6, r), r2, line(1.0 / 24, 1.0 / 120, r));
  const middle = addProduct(line(1.0 / 720, 1.0 / 5040, r), r2, line(1.0 / 40320, 1.0 / 362880, r));
  const high = addProduct(
    line(1.0 / 3628800, 1.0 / 39916800, r),
    r2,
    line(1.0 / 479001600, 1.0 / 6227020800.0, r),
  );
  const tail = addProduct(low, r4, addProduct(middle, r4, high));
  const series = f64x2.add(f64x2.splat(1), addProduct(r, r2, tail));
  // 2ᵏ in two factors, so that the result overflows and underflows only where eˣ does.
  const half = f64x2.floor(f64x2.mul(k, f64x2.splat(0.5)));
  return f64x2.mul(f64x2.mul(series, twoToThe(half)), twoToThe(f64x2.sub(k, half)));
}

/** Replaces each x_iᵀw in `t` by weight_i × (mean(offset_i + x_iᵀw) − y_i). */
export function toResiduals(
  loss: i32,
  t: usize,
  bytes: usize,
  offset: usize,
  y: usize,
  weights: usize,
): void {
  const one = f64x2.splat(1);
  for (let i: usize = 0; i < bytes; i += 16) {
    let mean = f64x2.add(v128.load(t + i), v128.load(offset + i));
    if (loss == LOGISTIC) mean = f64x2.div(one, f64x2.add(one, inline.always(exp(f64x2.neg(mean)))));
    else if (loss == POISSON) mean = inline.always(exp(mean));
    const weight = v128.load(weights + i);
    const residual = f64x2.mul(weight, f64x2.sub(mean, v128.load(y + i)));
    v128.store(t + i, v128.and(residual, f64x2.ne(weight, f64x2.splat(0))));
  }
}
