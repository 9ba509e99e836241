import * as v from 'valibot';
import { finite } from '#shared/schemas.ts';
import { intervalFigures, rounded } from './format.ts';

export const NORMAL_QUANTILE = 1.959963984540054;

export const ESTIMATE = { estimate: finite, lower: finite, upper: finite };
export const estimateSchema = v.object(ESTIMATE);
export const waldSchema = v.object({ ...ESTIMATE, standardError: finite });

/** With its 95% interval. */
export type Estimate = v.InferOutput<typeof estimateSchema>;
export type Wald = v.InferOutput<typeof waldSchema>;

export const waldOf = (estimate: number, standardError: number, quantile = NORMAL_QUANTILE): Wald => ({
  estimate: rounded(estimate),
  standardError: rounded(standardError),
  lower: rounded(estimate - quantile * standardError),
  upper: rounded(estimate + quantile * standardError),
});

export const mapped = ({ estimate, lower, upper }: Estimate, scale: (value: number) => number): Estimate => ({
  estimate: rounded(scale(estimate)),
  lower: rounded(scale(lower)),
  upper: rounded(scale(upper)),
});

export function estimateText(value?: Estimate | null, scale = (plain: number) => plain): string {
  if (!value) return '–';
  // What is only the rounding of a solver reads as 0.
  const middle = Math.abs(value.estimate) < 1e-6 * (value.upper - value.lower) ? 0 : value.estimate;
  const [estimate, lower, upper] = intervalFigures([middle, value.lower, value.upper].map(scale));
  return `${estimate} (${lower} to ${upper})`;
}

export const percentText = (value?: Estimate | null): string =>
  value
    ? `${(100 * value.estimate).toFixed(1)} (${(100 * value.lower).toFixed(1)} to ${(100 * value.upper).toFixed(1)})`
    : '–';
