// A private model's noise, in the same words for the page, the terminal and the report.
import { paddedFigure } from '#shared/model/format.ts';
import type { Model } from '#shared/model/model.ts';
import { INTERCEPT, type Term } from '#shared/model/terms.ts';

export interface TermNoise {
  deviation: number;
  /** Meant to hold the exact fit's coefficient in 95% of runs. */
  lower: number;
  upper: number;
}

export const noiseHeadings = ({ privacy }: Model): string[] =>
  privacy?.uncertainty ? ['Noise SD', '95% noise range'] : [];

/** Undefined for a term that was not fitted, and in a model that tells of no noise. */
export function noiseOf({ privacy, study }: Model, { name, coefficient }: Term): TermNoise | undefined {
  if (!privacy?.uncertainty) return undefined;
  const { intercept, coefficients } = privacy.uncertainty;
  const isTerm = Object.hasOwn(coefficients, name);
  const deviation = isTerm ? coefficients[name] : name === INTERCEPT ? intercept : undefined;
  if (deviation === undefined) return undefined;
  const [least, most] = isTerm ? [study.lower, study.upper] : [];
  return {
    deviation,
    lower: Math.max(coefficient - 1.96 * deviation, least ?? -Infinity),
    upper: Math.min(coefficient + 1.96 * deviation, most ?? Infinity),
  };
}

export function noiseCells(model: Model, term: Term): string[] {
  const noise = noiseOf(model, term);
  if (!noise) return noiseHeadings(model).map(() => '–');
  const { deviation, lower, upper } = noise;
  return [paddedFigure(deviation, 2), `${paddedFigure(lower, 3)} to ${paddedFigure(upper, 3)}`];
}

export function noiseNote({ privacy }: Model): string | undefined {
  if (!privacy?.uncertainty) return undefined;
  const bound = privacy.uncertainty.isBound ? ' With so many terms it is only an upper estimate.' : '';
  return `Noise SD is how far privacy noise may have moved a coefficient from the exact fit of these same rows. It is not a standard error: sampling error comes on top.${bound}`;
}
