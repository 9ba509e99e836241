import { toCsv, type Cell } from '#shared/model/csv.ts';
import { LEAST_P } from '#shared/model/format.ts';
import type { Heterogeneity, Model } from '#shared/model/model.ts';
import { setsOf } from '#shared/model/sets.ts';
import { interceptOf, ratioName, statisticName, termsOf } from '#shared/model/terms.ts';
import { noiseOf } from '../wording/noise.ts';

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
