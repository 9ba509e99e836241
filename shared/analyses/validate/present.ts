import { estimateText, percentText, type Wald } from '#shared/model/estimate.ts';
import { figure, paddedFigure } from '#shared/model/format.ts';
import { isFailure } from '#shared/plan/record.ts';
import { blocksOf, columns, drawing, note, table, type Block, type Blocks } from '#shared/record/blocks.ts';
import { counted, listed, present } from '#shared/wording.ts';
import { riskAt } from './calibration.ts';
import { calibrationChart, decisionChart, treatingAll } from './charts.ts';
import type { Scores, Validation } from './result.ts';

const plain = (value?: number): string | undefined =>
  value === undefined ? undefined : paddedFigure(value, 3);
const wald = (value?: Wald, scale?: (value: number) => number): string | undefined =>
  value && estimateText(value, scale);

const MEASURES: Record<string, (scores: Partial<Scores>) => string | undefined> = {
  Rows: ({ rows }) => rows?.toLocaleString('en'),
  Events: ({ events }) => events?.toLocaleString('en'),
  AUC: ({ auc, intervals }) => wald(intervals?.auc, riskAt) ?? plain(auc),
  Concordance: ({ concordance }) => plain(concordance),
  'Calibration intercept': ({ intervals }) => wald(intervals?.intercept),
  'Calibration slope': ({ intervals }) => wald(intervals?.slope),
  'Observed ÷ expected': ({ observed, expected }) =>
    observed !== undefined && expected ? plain(observed / expected) : undefined,
  'Brier score': ({ brier }) => plain(brier),
  RMSE: ({ rmse }) => plain(rmse),
};

const idealsOf = ({ intervals, horizon, observed }: Partial<Validation>): string | undefined =>
  intervals?.slope
    ? 'Perfect calibration has an intercept of 0 and a slope of 1. The intercept is fitted with the slope held at 1.'
    : horizon !== undefined && observed !== undefined
      ? `Observed ÷ expected is of the risk by time ${horizon}. Events and concordance are of the whole follow-up.`
      : undefined;

function bySiteBlocks({ bySite = [], sites, summary = {}, horizon }: Validation): Blocks {
  const pooled = (part: 'mean' | 'prediction'): Partial<Scores> => ({
    intervals: {
      auc: summary.auc?.[part],
      intercept: summary.intercept?.[part],
      slope: summary.slope?.[part],
    },
  });
  const lines: [string, Partial<Scores>][] = bySite.map((each, at) => [
    sites[at],
    isFailure(each) ? {} : each,
  ]);
  if (summary.auc) lines.push(['Mean of the sites', pooled('mean')]);
  if (summary.auc?.prediction) lines.push(['A new site', pooled('prediction')]);
  const measures = Object.entries(MEASURES).filter(([, measure]) =>
    lines.some(([, scores]) => measure(scores)),
  );
  const isWide = measures.length > 4;
  return [
    [false, true].map((isCalibration) => {
      const own = measures.filter(
        ([name]) => (isWide && /^(Calibration|Observed)/.test(name)) === isCalibration,
      );
      const rows = lines.map(([name, scores]) => [name, ...own.map(([, measure]) => measure(scores) ?? '–')]);
      const title = `${isCalibration ? 'Calibration' : 'Validation'} by site`;
      return (
        own.length > 0 && table({ title, rows: [['Site left out', ...own.map(([name]) => name)], ...rows] })
      );
    }),
    note(
      `Each site is scored by the model fitted without it.${summary.auc ? ' The mean is by random effects. In brackets: 95% intervals, which for a new site are prediction intervals.' : ''}`,
    ),
    note(idealsOf({ ...lines.find(([, { rows }]) => rows)?.[1], horizon })),
    bySite.map(
      (each, at) => isFailure(each) && note(`${sites[at]} could not be scored. ${each.error}`, 'warning'),
    ),
  ];
}

function pooledBlocks(validation: Validation): Blocks {
  const { groups = [], events, thresholds, netBenefit = [], observed = 0, horizon, concordance } = validation;
  const measures = Object.entries(MEASURES).flatMap(([name, measure]) =>
    measure(validation) ? [[name, measure(validation)!]] : [],
  );
  const isRisk = events !== undefined;
  const noun = isRisk ? `risk${horizon === undefined ? '' : ` by time ${horizon}`}` : 'mean';
  const unit = isRisk ? ', %' : '';
  const heading = `Estimate${Object.values(validation.intervals ?? {}).some(Boolean) ? ' (95% interval)' : ''}`;
  return [
    columns(
      table({ title: 'Performance', rows: [['Measure', heading], ...measures], note: idealsOf(validation) }),
    ),
    groups.length > 0
      ? columns(
          table({
            title: 'Observed against predicted',
            rows: [
              ['Group', 'Rows', `Predicted${unit}`, `Observed${unit} (95% interval)`],
              ...groups.map((group, at) => [
                String(at + 1),
                group.rows.toLocaleString('en'),
                ...(isRisk
                  ? [(100 * group.expected).toFixed(1), percentText(group.observed)]
                  : [figure(group.expected, 3), estimateText(group.observed)]),
              ]),
            ],
            note: `The ${noun} in groups of about equal size, by rising prediction.`,
          }),
          drawing(
            (width) => calibrationChart(validation, width),
            `Calibration: each group’s observed ${noun}, with its 95% interval. On the dashed line it is as predicted.`,
          ),
        )
      : note(concordance !== undefined && 'For calibration, give the model "horizons" within the follow-up.'),
    validation.decisionCurve &&
      columns(
        drawing(
          (width) => decisionChart(validation, width),
          'Decision curve, for treating the rows at or above a threshold. Net benefit is true positives per row, less false positives weighted by the threshold’s odds.',
        ),
        thresholds.length > 0 &&
          table({
            title: 'Net benefit',
            rows: [
              ['Threshold of risk', 'Net benefit of the model', 'Of treating all'],
              ...thresholds.map((threshold, at) => [
                String(threshold),
                netBenefit[at]?.toFixed(3) ?? 'withheld',
                treatingAll(observed, threshold).toFixed(3),
              ]),
            ],
          }),
      ),
  ];
}

export const presentValidation = (validation: Validation): Block[] =>
  blocksOf(
    (validation.bySite ? bySiteBlocks : pooledBlocks)(validation),
    note(validation.positive && `An event is ${listed(validation.positive)} in "${validation.outcome}".`),
    note(
      validation.isOwn &&
        !validation.bySite &&
        'On the rows that it was fitted to, a model looks better than it is. Leave out sites, or score other rows.',
    ),
  );

export function methodsOf(validation: Validation): string[] {
  const { subject, bySite, summary, horizon } = validation;
  const scores: Partial<Scores> = bySite?.flatMap((each) => (isFailure(each) ? [] : each))[0] ?? validation;
  return present([
    `Predictions of "${validation.outcome}" by ${subject} were validated ${bySite ? 'at each site in turn, with the model fitted again on the others' : `on ${counted(validation.rows, 'row')}`}.`,
    scores.auc !== undefined &&
      'The AUC and DeLong’s interval, on the logit scale, came from narrow bins of risk, and the calibration intercept and slope from logistic fits on the linear predictor, the first with the slope held at 1.',
    scores.concordance !== undefined && 'Concordance is Harrell’s C over pairs of rows within sites.',
    horizon !== undefined &&
      `Risks by time ${horizon} were compared with life-table estimates, in fifths of predicted risk.`,
    scores.rmse !== undefined && 'Observed and expected means were compared by tenths of prediction.',
    summary?.auc &&
      'The sites’ results were pooled by DerSimonian and Laird’s random effects, the AUC on the logit scale.',
  ]);
}
