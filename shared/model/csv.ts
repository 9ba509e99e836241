import { isNumeral } from '#shared/study/levels.ts';
import { LEAST_P } from './format.ts';
import type { Heterogeneity, Model } from './model.ts';
import { noiseOf } from './noise.ts';
import { classOf, predictsClasses, type Predictions } from './predict.ts';
import { setsOf } from './sets.ts';
import { interceptOf, ratioName, statisticName, termsOf } from './terms.ts';

type Cell = string | number | undefined;

const ROWS_A_PIECE = 10_000;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export const inert = (text: string): string =>
  /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) && !isNumeral(text.replace(/^\u2003+/, '')) ? `'${text}` : text;

/** Numbers keep every digit. */
function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return Number.isFinite(cell) ? String(cell) : '';
  const text = inert(cell);
  // Where the semicolon is the list separator, a spreadsheet splits there too.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function toCsv(rows: Cell[][]): string {
  return rows.map((row) => `${row.map(csvCell).join(',')}\n`).join('');
}

/** A row for each term of each class, with the columns of inference, noise or heterogeneity where the model has them. */
export function coefficientsCsv(model: Model): string {
  const tables = setsOf(model).map((set, index) => {
    const rows = withHeterogeneity(set, coefficientRows(set));
    const { of } = set;
    const classed = of ? rows.map((row, at) => [at === 0 ? 'class' : of.className, ...row]) : rows;
    return toCsv(classed.slice(index === 0 ? 0 : 1));
  });
  return tables.join('');
}

function withHeterogeneity(model: Model, [head, ...body]: Cell[][]): Cell[][] {
  if (!model.heterogeneity) return [head, ...body];
  const byTerm = new Map<Cell, Heterogeneity>(Object.entries(model.heterogeneity));
  return [
    [...head, 'heterogeneity_sites', 'heterogeneity_q', 'heterogeneity_i2', 'heterogeneity_p'],
    ...body.map((row) => {
      const { sites, q, i2, p } = byTerm.get(row[0]) ?? {};
      return [...row, sites, q, i2, p];
    }),
  ];
}

function coefficientRows(model: Model): Cell[][] {
  const { inference } = model;
  const terms = [...interceptOf(model), ...termsOf(model)];
  if (model.privacy?.uncertainty) {
    return [
      ['term', 'coefficient', 'noise_sd', 'noise_lower_95', 'noise_upper_95'],
      ...terms.map((term) => {
        const { deviation, lower, upper } = noiseOf(model, term) ?? {};
        return [term.name, term.coefficient, deviation, lower, upper];
      }),
    ];
  }
  if (!inference)
    return [['term', 'coefficient'], ...terms.map(({ name, coefficient }) => [name, coefficient])];

  const ratio = ratioName(model)?.toLowerCase().replaceAll(' ', '_');
  const inferred = new Map(inference.terms.map((term) => [term.name, term]));
  const header = [
    'term',
    'coefficient',
    'standard_error',
    statisticName(inference),
    'p',
    'lower_95',
    'upper_95',
  ];
  return [
    ratio ? [...header, ratio, `${ratio}_lower_95`, `${ratio}_upper_95`] : header,
    ...terms.map(({ name, coefficient }) => {
      const { estimate, standardError, statistic, pValue, lower, upper } = inferred.get(name) ?? {};
      const ratios = ratio ? [estimate, lower, upper].map((value) => Math.exp(value ?? NaN)) : [];
      const p = Math.max(pValue ?? NaN, LEAST_P);
      return [name, coefficient, standardError, statistic, p, lower, upper, ...ratios];
    }),
  ];
}

/** A row for each row of the file, in pieces: a million rows need not be one string. */
export function* predictionsCsv(
  model: Model,
  { values, notes, lines, classes, probabilities }: Predictions,
): Generator<string, void> {
  const classed = (cell: Cell): Cell[] => (predictsClasses(model) ? [cell] : []);
  const columns = [...(probabilities ?? [])];
  yield toCsv([['line', 'prediction', ...classed('class'), ...columns.map(([name]) => `p_${name}`), 'note']]);
  for (let from = 0; from < values.length; from += ROWS_A_PIECE) {
    yield toCsv(
      Array.from(values.subarray(from, from + ROWS_A_PIECE), (value, at) => [
        lines[from + at],
        value,
        ...classed(classes?.[from + at] ?? classOf(model, value)),
        ...columns.map(([, column]) => column[from + at]),
        notes.get(from + at),
      ]),
    );
  }
}
