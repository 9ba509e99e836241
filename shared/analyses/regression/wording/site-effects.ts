// What the page, the terminal, the report and the CSV say of site intercepts and heterogeneity.
import type { Grid } from '#shared/record/blocks.ts';
import { isUnpenalised } from '#shared/study/study.ts';
import { figure, intervalFigures, paddedFigure, pFigure } from '#shared/model/format.ts';
import type { Heterogeneity, Model } from '#shared/model/model.ts';
import { shortNames } from './term-tables.ts';
import { ratioName, termsOf } from '#shared/model/terms.ts';

export function interceptNote({ study, training }: Model): string | undefined {
  if (!study.siteIntercepts) return undefined;
  const scores = training ? ' The scores use each site’s own.' : '';
  return `Each site has an intercept of its own, which this model does not hold. Its intercept is their mean, weighted by rows, and predictions use that.${scores}`;
}

export const MEAN_INTERCEPT_CAUTION =
  'This model was fitted with site intercepts. It predicts with their row-weighted mean, so at any one site the predictions may be too high or too low throughout.';

const HETEROGENEITY_HEADINGS = ['Sites', 'Q', 'I²', 'p'];

function heterogeneityCells({ sites }: Model, { q, i2, p, sites: taking }: Heterogeneity): string[] {
  const figures =
    q === undefined || i2 === undefined || p === undefined
      ? ['–', '–', '–']
      : [paddedFigure(q, 3), `${Math.round(100 * i2)}%`, pFigure(p)];
  return [`${taking} of ${sites.length}`, ...figures];
}

/** In the model's own order of terms. */
function heterogeneityByTerm(model: Model): [string, Heterogeneity][] {
  const byTerm = new Map(Object.entries(model.heterogeneity ?? {}));
  return termsOf(model).flatMap(({ name }): [string, Heterogeneity][] => {
    const found = byTerm.get(name);
    return found ? [[name, found]] : [];
  });
}

export function heterogeneityGrid(model: Model): Grid {
  const short = shortNames(model);
  const hasSpread = heterogeneityByTerm(model).some(([, { prediction }]) => prediction);
  const ratio = ratioName(model);
  const spreadCells = ({ tau2 = NaN, prediction }: Heterogeneity): string[] => [
    figure(tau2, 3),
    prediction
      ? intervalFigures(
          [prediction.lower, prediction.upper].map((end) => (ratio ? Math.exp(end) : end)),
        ).join(' to ')
      : '–',
  ];
  const rows = heterogeneityByTerm(model).map(([name, each]) => [
    short(name),
    ...heterogeneityCells(model, each),
    ...(hasSpread ? spreadCells(each) : []),
  ]);
  return {
    title: 'Heterogeneity',
    rows: [
      [
        'Term',
        ...HETEROGENEITY_HEADINGS,
        ...(hasSpread ? ['τ²', `${ratio ?? 'Coefficient'} at a new site`] : []),
      ],
      ...rows,
    ],
    note: heterogeneityNote(model),
  };
}

function heterogeneityNote({ study, sites, heterogeneity = {} }: Model): string {
  const all = Object.values(heterogeneity);
  return [
    'Cochran’s Q tests whether the sites’ own estimates differ by more than chance, and I² is the share of their variation beyond chance.',
    all.some((each) => each.prediction)
      ? 'τ² is the variance of the coefficient between sites, and the last column its 95% prediction interval.'
      : all.some((each) => each.sites > 2) &&
        'Under a minimum count τ² takes five sites, or that the study shows each site’s estimates.',
    !isUnpenalised(study) && 'The sites’ own fits have no penalty or bounds, unlike the pooled one.',
    all.some((each) => each.sites < sites.length) &&
      'A site that cannot estimate a term alone is counted out for that term.',
    all.some((each) => each.q === undefined && each.sites < 2) && 'A test takes two sites.',
    all.some((each) => each.q === undefined && each.sites === 2) &&
      'Under a minimum count two sites are not tested, since each could work out the other’s estimate.',
    all.some((each) => each.q !== undefined && each.sites === 2) &&
      'Where two sites took part, each can work out the other’s estimate.',
  ]
    .filter(Boolean)
    .join(' ');
}
