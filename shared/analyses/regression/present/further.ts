// What a model has beside its coefficients: thresholds, the spread of the sites, and what was imputed.
import { paddedFigure } from '#shared/model/format.ts';
import type { Model } from '#shared/model/model.ts';
import { note, section, table, type Blocks } from '#shared/record/blocks.ts';
import { counted, present } from '#shared/wording.ts';
import { shortNames } from '../wording/term-tables.ts';

function thresholdSection({ thresholds, thresholdErrors, classNames = [] }: Model): Blocks {
  if (!thresholds) return undefined;
  const rows = thresholds.map((threshold, k) => [
    `${classNames[k]} | ${classNames[k + 1]}`,
    paddedFigure(threshold, 4),
    ...(thresholdErrors ? [paddedFigure(thresholdErrors[k], 3)] : []),
  ]);
  return section(
    { title: 'Thresholds', gist: `Between ${classNames.length} classes` },
    table({
      title: 'Table of thresholds',
      rows: [['Between', 'Threshold', ...(thresholdErrors ? ['Std. error'] : [])], ...rows],
      note: 'The log odds of a class or a lower one are its threshold less the linear predictor. Each term is taken to act alike at every threshold, which is not tested.',
    }),
  );
}

function randomSection({ randomIntercept }: Model): Blocks {
  if (!randomIntercept) return undefined;
  const { deviation, icc, residualDeviation } = randomIntercept;
  const rows = [
    ['Standard deviation of the sites', deviation],
    ...(residualDeviation === undefined ? [] : [['Residual standard deviation', residualDeviation] as const]),
    ['Intraclass correlation', icc],
  ] as const;
  const words = present([
    deviation === 0 &&
      'The sites differ no more than chance explains, so the variance is 0 and the coefficients are those of the model without it.',
    residualDeviation === undefined && 'The correlation is on the scale of the linear predictor.',
    'Predictions are for a typical site, whose effect is 0. The scores use each site’s own.',
  ]);
  return section(
    {
      title: 'Random intercept',
      gist: `The sites vary with a standard deviation of ${paddedFigure(deviation, 3)}`,
    },
    table({
      title: 'Variation between sites',
      rows: [
        ['Measure', 'Estimate'],
        ...rows.map(([name, value]) => [name, value === 0 ? '0' : paddedFigure(value, 3)]),
      ],
      note: words.join(' '),
    }),
  );
}

function imputationSection(model: Model): Blocks {
  if (!model.imputation) return undefined;
  const [{ imputations, missing }, short] = [model.imputation, shortNames(model)];
  const cells = Object.entries(missing).map(([name, count]) => [
    name,
    count.toLocaleString('en'),
    `${((100 * count) / model.rows).toFixed(1)}%`,
  ]);
  const terms = model.inference?.terms.map((term) => [
    `${term.class === undefined ? '' : `${term.class}: `}${short(term.name)}`,
    term.missingInformation!.toFixed(2),
    term.degreesOfFreedom!.toFixed(0),
  ]);
  return section(
    {
      title: 'Multiple imputation',
      gist: `${counted(imputations, 'imputation')} of ${counted(cells.length, 'column')}`,
    },
    table({ title: 'Imputed cells', rows: [['Column', 'Imputed', 'Of rows'], ...cells] }),
    terms && table({ title: 'Missing information', rows: [['Term', 'Fraction missing', 'df'], ...terms] }),
    note('Cells are taken to be missing at random, given the outcome and the other columns.'),
  );
}

export const furtherSections = (model: Model): Blocks =>
  [thresholdSection, randomSection, imputationSection].map((of) => of(model));
