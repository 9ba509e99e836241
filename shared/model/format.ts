/** A number for people: so many significant digits, and an exponent only where it is needed. */
export function figure(value: number, digits = 4): string {
  if (Number.isNaN(value)) return '–';
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '-∞';
  const [size, rounded] = [Math.abs(value), Number(value.toPrecision(digits))];
  return size !== 0 && (size < 1e-4 || size >= 1e7) ? rounded.toExponential() : String(rounded);
}

/** As `figure`, but with its trailing zeros: an odds ratio of 1.00 is not exactly 1. */
export function paddedFigure(value: number, digits: number): string {
  const padded = value.toPrecision(digits);
  return /^-?\d+\.\d+$/.test(padded) && Math.abs(value) >= 1e-4 ? padded : figure(value, digits);
}

/** An estimate and the ends of its interval, with as many digits as tell them apart. */
export function intervalFigures(values: readonly number[], digits = 3): string[] {
  const written = [0, 1, 2, 3, 4, 5].map((more) => values.map((value) => paddedFigure(value, digits + more)));
  return written.find((texts) => new Set(texts.map(Number)).size === values.length) ?? written[0];
}

/** Engines may differ in the last bits of a logarithm, and every peer is to hold the same file. */
export const rounded = (value: number): number => Number(value.toPrecision(10));

/** A p-value below this is given as this bound: a little further on it would underflow to 0, which no p-value is. */
export const LEAST_P = 1e-300;

export const pFigure = (pValue: number): string =>
  pValue <= LEAST_P ? `< ${LEAST_P}` : paddedFigure(pValue, 2);

/** Makes text safe in HTML and SVG, between tags and in quoted attributes. */
export function escapeText(text: string): string {
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`).replace(/[^\P{Cc}\n]/gu, '\ufffd');
}
