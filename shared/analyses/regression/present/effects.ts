// Subgroups, contrasts, standardised risks, a baseline and the sites' own estimates, in every medium.
import { groupsOf } from '#shared/design/term-groups.ts';
import { estimateText, percentText } from '#shared/model/estimate.ts';
import { figure, pFigure } from '#shared/model/format.ts';
import type { Model } from '#shared/model/model.ts';
import { ratioName, splineTerms } from '#shared/model/terms.ts';
import { columns, drawing, INDENT, note, section, table, type Blocks } from '#shared/record/blocks.ts';
import { FOREST_MARKS, forestPlot } from '#shared/record/charts/forest.ts';
import { counted } from '#shared/wording.ts';
import { shortNames } from '../wording/term-tables.ts';

const MOST_FORESTS = 8;

const measureOf = (model: Model): [heading: string, scale?: (value: number) => number] => [
  `${ratioName(model) ?? 'Coefficient'} (95% interval)`,
  ratioName(model) ? Math.exp : undefined,
];

const effectTerm = ({ features, study }: Model): string | undefined =>
  groupsOf(features, study).find(({ columns }) => columns.includes(study.effect!))?.names[0];

function effectWords({ study, features }: Model): string {
  const feature = features.find(({ name }) => name === study.effect);
  return feature && 'levels' in feature
    ? `${feature.name}=${feature.levels[1]} against ${feature.levels[0]}`
    : `${study.effect}`;
}

function subgroupSection(model: Model): Blocks {
  const [all, [heading, scale]] = [Object.entries(model.subgroups ?? {}), measureOf(model)];
  const overall = model.inference?.terms.find(({ name }) => name === effectTerm(model));
  const rows = all.flatMap(([column, { order, levels, pValue }]) => [
    [column, '', '', pFigure(pValue)],
    ...order.map((level) => [
      INDENT + level,
      levels[level].rows.toLocaleString('en'),
      estimateText(levels[level], scale),
      '',
    ]),
  ]);
  const entries = all.flatMap(([column, { order, levels }]) =>
    order.map((level) => ({ ...levels[level], name: `${column}=${level}` })),
  );
  if (overall) {
    rows.push(['All rows', model.rows.toLocaleString('en'), estimateText(overall, scale), '']);
    entries.push({ ...overall, name: 'All rows', rows: model.rows });
  }
  const gist = `The effect of ${effectWords(model)}`;
  return (
    all.length > 0 &&
    section(
      { title: 'Subgroups', gist },
      columns(
        table({
          title: 'Effect by subgroup',
          rows: [['Subgroup', 'Rows', heading, 'p for interaction'], ...rows],
          note: `${gist}, from a model with its interaction, for one column at a time. Go by the test of interaction, and not by which intervals exclude no effect.`,
        }),
        drawing(
          (width) => forestPlot({ entries, ratio: ratioName(model), each: 'subgroup' }, width),
          `${gist} in each subgroup. ${FOREST_MARKS}`,
        ),
      ),
    )
  );
}

function contrastSection(model: Model): Blocks {
  const [heading, scale] = measureOf(model);
  const rows = Object.entries(model.contrasts ?? {}).map(([text, each]) => [
    text.replaceAll('`', ''),
    estimateText(each, scale),
    pFigure(each.pValue),
  ]);
  return (
    rows.length > 0 &&
    section(
      { title: 'Contrasts', gist: counted(rows.length, 'contrast') },
      columns(table({ title: 'Contrasts', rows: [['Contrast', heading, 'p'], ...rows] })),
    )
  );
}

function riskSection(model: Model): Blocks {
  const { standardised: risks } = model;
  const rows = risks && [
    ['Measure', 'Estimate (95% interval)'],
    ['Risk if none were exposed, %', percentText(risks.unexposed)],
    ['Risk if all were exposed, %', percentText(risks.exposed)],
    ['Risk difference, percentage points', percentText(risks.difference)],
    ['Risk ratio', estimateText(risks.ratio)],
  ];
  const note = `The exposure is ${effectWords(model)}. Each risk is the model’s mean over all its rows, with their other columns as they are.`;
  return (
    rows &&
    section(
      { title: 'Standardised risks', gist: `Risk ratio ${rows[4][1]}` },
      columns(table({ title: 'Standardised risks', rows, note })),
    )
  );
}

function baselineSection({ baseline = [], sites, meanPredictor = 0 }: Model): Blocks {
  const rows = baseline.map(({ horizon, cumulativeHazard }) => [
    String(horizon),
    figure(cumulativeHazard),
    figure(Math.exp(-cumulativeHazard)),
  ]);
  const note = `For a row at the mean of every term. Any row’s risk is 1 − survival^exp(s ${meanPredictor < 0 ? '+' : '−'} ${figure(Math.abs(meanPredictor))}), where s is the sum of its terms times their coefficients.${sites.length > 1 ? ' The baseline is pooled, so at any one site the risks may be too high or too low.' : ''}`;
  return (
    rows.length > 0 &&
    section(
      { title: 'Absolute risk', gist: `A baseline at ${counted(rows.length, 'horizon')}` },
      columns(
        table({ title: 'Baseline', rows: [['Horizon', 'Cumulative hazard', 'Survival'], ...rows], note }),
      ),
    )
  );
}

export const effectSections = (model: Model): Blocks =>
  [subgroupSection, riskSection, contrastSection, baselineSection].map((present) => present(model));

export function siteForests(model: Model): Blocks {
  const bases = splineTerms(model);
  const forests = Object.entries(model.heterogeneity ?? {}).flatMap(([term, { bySite, prediction }]) => {
    const entries = bySite?.flatMap((own, at) => (own ? { ...own, name: model.sites[at] } : [])) ?? [];
    const all = [...entries, ...(prediction ? [{ ...prediction, name: 'A new site' }] : [])];
    const forest = { entries: all, ratio: ratioName(model), each: 'site', heading: shortNames(model)(term) };
    return entries.length > 0 && !bases.has(term) ? drawing((width) => forestPlot(forest, width)) : [];
  });
  const hasNew = Object.values(model.heterogeneity ?? {}).some(({ prediction }) => prediction);
  const key = `Each site’s own estimate${hasNew ? ', and the prediction interval for a new site' : ''}. A site that declined to be named, or has no estimate, is not shown. ${FOREST_MARKS}`;
  return forests.length > 0 && [columns(forests.slice(0, MOST_FORESTS)), note(key)];
}
