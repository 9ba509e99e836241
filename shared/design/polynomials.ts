import { InputError } from '#shared/errors.ts';
import { constantsFrom } from '#shared/formula/polynomial.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { shareOf } from '#shared/network/shares.ts';
import { POWER_SUMS } from '#shared/release/declared/opening.ts';
import type { Gate } from '#shared/release/gate.ts';
import { openPolynomials, type Polynomial } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import type { Study } from '#shared/study/study.ts';
import type { Cells } from './cells.ts';

function valuesOf(variable: Polynomial, fitted: Cells): Float64Array {
  const valueAt = fitted.valuesOf(variable);
  return Float64Array.from(fitted.tableRows, (_, i) => valueAt(i)).filter((value) => !Number.isNaN(value));
}

/** From the power 0 on. */
function powerSums(values: Float64Array, most: number, centre = 0, unit = 1): Float64Array {
  const sums = new Float64Array(most + 1);
  for (const value of values)
    for (let k = 0, power = 1; k <= most; k++, power *= (value - centre) / unit) sums[k] += power;
  return sums;
}

/** By label, for a site's own checks. Any such constants give terms that span the same columns. */
export function provisionalPolynomials(study: Study, fitted: Cells): [string, number[]][] {
  return openPolynomials(formulaOf(study.formula, [])).map((variable) => {
    const [values, { degree }] = [valuesOf(variable, fitted), variable.request];
    const [count, sum] = powerSums(values, 1);
    const mean = sum / count || 0;
    const variance = powerSums(values, 2, mean)[2] / count || 1;
    const norms = Array.from({ length: degree + 1 }, (_, k) => 2 * variance ** k);
    return [variable.label, [...Array<number>(degree).fill(mean), ...norms]];
  });
}

/** The mean, then the spread about it, and then the higher powers in those units, so that no digits are lost. */
export async function agreeOnPolynomials(
  gate: Gate,
  study: Study,
  fitted: Cells,
): Promise<[string, number[]][]> {
  const open = openPolynomials(formulaOf(study.formula, []));
  if (open.length === 0) return [];
  const values = open.map((variable) => valuesOf(variable, fitted));
  const sum = (part: (own: Float64Array, at: number) => Float64Array): Promise<Float64Array[]> =>
    gate.sum(
      POWER_SUMS,
      values.map((own, at) => shareOf(gate, part(own, at), WIDE)),
    );
  const means = (await sum((own) => powerSums(own, 1))).map(([count, total]) => total / count || 0);
  const seconds = await sum((own, at) => powerSums(own, 2, means[at]));
  const spreads = seconds.map(([count, , squares], at) =>
    squares / count > (1e-12 * means[at]) ** 2 ? Math.sqrt(squares / count) : Infinity,
  );
  const powers = open.some(({ request }) => request.degree > 1)
    ? await sum((own, at) => powerSums(own, 2 * open[at].request.degree, means[at], spreads[at]))
    : seconds.map((sums, at) => sums.map((total, k) => total / spreads[at] ** k));
  return open.map(({ label, argument, request }, at) => {
    const constants = constantsFrom(powers[at], means[at], spreads[at]);
    if (constants) return [label, constants];
    throw InputError.remedied(
      `${label} needs more than ${request.degree} distinct ${request.degree > 1 ? 'values' : 'value'} of ${argument}. Lower the degree, or leave the term out.`,
      { setting: 'formula' },
    );
  });
}
