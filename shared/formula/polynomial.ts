// R's `poly` and `scale`. Both rest on moments of the pooled rows, which the sites agree on as they do on knots.
import { argumentsOf, constantOf, switchOf } from './evaluate.ts';
import { FormulaError, type Call, type Syntax } from './syntax.ts';

const MAX_DEGREE = 6;

export interface PolynomialRequest {
  degree: number;
  /** centred: less the mean · scaled: that over the standard deviation */
  form: 'orthogonal' | 'raw' | 'centred' | 'scaled';
}

export function polynomialOf(call: Call): PolynomialRequest & { x: Syntax } {
  const [x, second, third] = argumentsOf(
    call,
    call.name === 'poly' ? ['x', 'degree', 'raw'] : ['x', 'center', 'scale'],
  );
  if (call.name === 'scale') {
    if (!x || !switchOf(second, true))
      throw new FormulaError('write scale(x), or scale(x, scale = FALSE).', call);
    return { x, degree: 1, form: switchOf(third, true) ? 'scaled' : 'centred' };
  }
  const degree = second ? constantOf(second) : 1;
  if (!x || !Number.isInteger(degree) || degree < 1 || degree > MAX_DEGREE)
    throw new FormulaError(`write poly(x, 2), with a degree from 1 to ${MAX_DEGREE}.`, call);
  return { x, degree, form: switchOf(third, false) ? 'raw' : 'orthogonal' };
}

/** @param constants R's `alpha`, one for each degree, and then its `norm2` from degree 0 on */
export function polynomial(
  { degree, form }: PolynomialRequest,
  constants: readonly number[],
): (x: number) => Float64Array {
  const [out, norms] = [new Float64Array(degree), constants.slice(degree)];
  if (form === 'raw') return (x) => out.map((_, k) => x ** (k + 1));
  const squares = (k: number): number =>
    form === 'orthogonal' ? norms[k] : form === 'scaled' ? norms[k] / (norms[0] - 1) : 1;
  const lengths = out.map((_, k) => Math.sqrt(squares(k + 1)));
  return (x) => {
    let [before, value] = [0, 1];
    for (let k = 0; k < degree; k++) {
      [before, value] = [
        value,
        (x - constants[k]) * value - (k > 0 ? (norms[k] / norms[k - 1]) * before : 0),
      ];
      out[k] = value / lengths[k];
    }
    return out;
  };
}

/**
 * Stieltjes's recurrence, on the polynomials' coefficients. Undefined if there are too few distinct values.
 * @param powers the sums of z⁰ to z to twice the degree, where z = (x − mean) / spread
 */
export function constantsFrom(powers: ArrayLike<number>, mean: number, spread: number): number[] | undefined {
  const degree = (powers.length - 1) / 2;
  const product = (p: readonly number[], shift: number): number =>
    p.reduce((sum, a, i) => sum + a * p.reduce((inner, b, j) => inner + b * powers[i + j + shift], 0), 0);
  const [alphas, norms] = [new Array<number>(), [powers[0]]];
  let [before, p] = [new Array<number>(), [1]];
  for (let k = 0; k < degree; k++) {
    const [alpha, ratio] = [product(p, 1) / norms[k], k > 0 ? norms[k] / norms[k - 1] : 0];
    [before, p] = [
      p,
      [...p, 0].map((value, i) => (p[i - 1] ?? 0) - alpha * value - ratio * (before[i] ?? 0)),
    ];
    alphas.push(mean + spread * alpha);
    if (!(norms[norms.push(product(p, 0)) - 1] > 1e-10 * powers[2 * k + 2])) return undefined;
  }
  return [...alphas, ...norms.map((norm, k) => norm * spread ** (2 * k))];
}
