import { abridged, describeStudy } from '#shared/study/describe.ts';
import { counted } from '#shared/wording.ts';
import {
  coefficientChart,
  errorChart,
  forestChart,
  pathChart,
  rocChart,
  splineChart,
} from '../charts/index.ts';
import { classConfusionGrid, confusionGrid } from '../wording/confusion.ts';
import { endingOf } from '../wording/ending.ts';
import { figure, paddedFigure } from '#shared/model/format.ts';
import { hazardsGrid } from '../wording/hazards.ts';
import { masking, methodsOf } from '../wording/methods.ts';
import type { Evaluation, Inference, Model } from '#shared/model/model.ts';
import { noiseCells, noiseHeadings, noiseNote } from '../wording/noise.ts';
import { fitNotes } from '../wording/notes.ts';
import { rScriptOf } from '../r/script.ts';
import { drawing, gridHtml, note, table, tag } from '#shared/record/html.ts';
import { REPORT_STYLE } from '#shared/record/html-style.ts';
import { setsOf } from '#shared/model/sets.ts';
import { tableOne } from '#shared/analyses/describe/table-one.ts';
import { heterogeneityNote, heterogeneityTable, interceptNote } from '../wording/site-effects.ts';
import { curveNote, jointGrid, termsNote, withReferences } from '../wording/term-tables.ts';
import {
  interceptOf,
  listedTerms,
  ratioName,
  statisticName,
  waldCells,
  waldHeadings,
} from '#shared/model/terms.ts';

/** One HTML file with no script, and nothing to fetch. */
export function reportHtml(model: Model): string {
  const [{ value: title }, ...study] = describeStudy(model.study);
  const rows = `${model.privacy ? 'About ' : ''}${counted(model.rows, 'row')}`;
  const warnings = [
    ...(model.converged
      ? []
      : ['The fit did not converge, so these are not the coefficients of the pooled model.']),
    ...model.warnings,
  ];
  const facts = new Map([
    ['Sites', model.sites.join(', ')],
    ...study.map(({ label, value }) => [label, abridged(value)] as const),
  ]);
  if (model.classes) facts.set('Counts as 1', model.classes.positive.join(', '));
  if (!model.privacy)
    facts.set('Privacy', `Rows stayed at their sites; ${masking(model)}. No differential privacy`);

  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
${tag('title', title)}
<style>${REPORT_STYLE}</style>
</head>
<body>
<main>
${[
  tag('h1', title),
  note(`${rows} at ${counted(model.sites.length, 'site')}. ${endingOf(model)}`),
  ...warnings.map((warning) => tag('p', warning, ' class="warning"')),
  tag('h2', 'Study'),
  `<dl>${[...facts].map(([label, value]) => tag('dt', label) + tag('dd', value)).join('')}</dl>`,
  ...(model.description ? [tag('h2', 'Table 1'), gridHtml(tableOne(model.description))] : []),
  ...coefficientSection(model),
  ...termSections(model),
  ...heterogeneitySection(model),
  ...scoreSection(model),
  ...crossValidationSection(model),
  ...methodsSection(model),
].join('\n')}
</main>
<footer>Fitted peer to peer with p2d2.</footer>
</body>
</html>
`;
}

function coefficientSection(model: Model): string[] {
  const units = model.study.normalizeRows
    ? 'apply to rows scaled to unit length'
    : 'are in the columns’ own units';
  return [
    tag('h2', 'Coefficients'),
    ...setsOf(model).flatMap((set) => [
      ...(set.of ? [tag('h3', set.of.title)] : []),
      drawing(set, set.inference ? forestChart : coefficientChart),
      set.inference ? inferenceTable(set, set.inference) : estimateTable(set),
    ]),
    ...(model.inference ? [note(waldNote(model.inference))] : []),
    note(`Coefficients ${units}. ${termsNote(model) ?? ''}`.trim()),
    ...fitNotes(model).map(note),
    ...[interceptNote(model) ?? []].flat().map(note),
    model.noInference ? note(`No standard errors. ${model.noInference}`) : '',
  ];
}

function termSections(model: Model): string[] {
  const curves = model.curves ?? [];
  return [
    ...[jointGrid(model), hazardsGrid(model)].flatMap((grid) =>
      grid ? [tag('h2', grid.title), gridHtml(grid)] : [],
    ),
    ...(curves.length > 0 ? [tag('h2', 'Splines')] : []),
    ...curves.map(
      (curve) => drawing(model, (_, width) => splineChart(model, curve, width)) + note(curveNote(curve)),
    ),
  ];
}

function estimateTable(model: Model): string {
  const { shown, zeros } = listedTerms(model);
  const rows = [
    ['Term', 'Coefficient', '× standard deviation', ...noiseHeadings(model)],
    ...interceptOf(model).map((term) => [
      term.name,
      figure(term.coefficient),
      '',
      ...noiseCells(model, term),
    ]),
    ...shown.map((term) => [
      term.name,
      figure(term.coefficient),
      figure(term.effect, 3),
      ...noiseCells(model, term),
    ]),
  ];
  const notes = [zeros > 0 && `Not listed: ${counted(zeros, 'term')} at 0.`, noiseNote(model)];
  return (
    table('Coefficients', withReferences(model, rows)) +
    notes.map((text) => (text ? note(text) : '')).join('')
  );
}

function inferenceTable(model: Model, inference: Inference): string {
  const { terms } = inference;
  const ratio = ratioName(model);
  const rows = terms.map((term) => [
    term.name,
    paddedFigure(term.estimate, 4),
    paddedFigure(term.standardError, 3),
    term.statistic.toFixed(2),
    ...waldCells(term, ratio),
  ]);
  const head = ['Term', 'Coefficient', 'Std. error', statisticName(inference), ...waldHeadings(ratio)];
  return table('Coefficients', [head, ...withReferences(model, rows)]);
}

function waldNote({ residualDegreesOfFreedom, aic }: Inference): string {
  const freedom = `Wald intervals; ${residualDegreesOfFreedom.toLocaleString('en')} residual degrees of freedom`;
  return `${freedom}${aic === undefined ? '' : `; AIC ${figure(aic, 6)}`}.`;
}

function heterogeneitySection(model: Model): string[] {
  if (!model.heterogeneity) return [];
  return [
    tag('h2', 'Heterogeneity'),
    table('Heterogeneity', heterogeneityTable(model)),
    note(heterogeneityNote(model)),
  ];
}

const MEASURES: Record<string, (scores: Evaluation) => number | undefined> = {
  'Mean loss': ({ loss }) => loss,
  Deviance: ({ deviance }) => deviance,
  Accuracy: ({ accuracy }) => accuracy,
  AUC: ({ roc }) => roc?.auc,
  Concordance: ({ concordance }) => concordance,
  RMSE: ({ rmse }) => rmse,
  'R²': ({ r2 }) => r2,
};

function scoreSection(model: Model): string[] {
  const sets = Object.entries({ 'Fitted rows': model.training, 'Held-out rows': model.holdout }).flatMap(
    ([name, scores]) => (scores ? { name, scores } : []),
  );
  if (sets.length === 0) return [];
  const measures = Object.entries(MEASURES)
    .filter(([, measure]) => sets.some(({ scores }) => measure(scores) !== undefined))
    .map(([name, measure]) => [name, ...sets.map(({ scores }) => figure(measure(scores) ?? NaN))]);
  const confusion = model.holdout?.confusion;
  const matrix = confusion ? confusionGrid(confusion, 'Held-out rows') : classConfusionGrid(model);
  return [
    tag('h2', 'Fit'),
    table('Scores', [
      ['Measure', ...sets.map(({ name }) => name)],
      ['Rows', ...sets.map(({ scores }) => scores.rows.toLocaleString('en'))],
      ...(sets[0].scores.events === undefined
        ? []
        : [['Events', ...sets.map(({ scores }) => scores.events?.toLocaleString('en') ?? '')]]),
      ...measures,
    ]),
    matrix ? gridHtml(matrix) : '',
    drawing(model, rocChart),
  ];
}

function crossValidationSection(model: Model): string[] {
  if (!model.crossValidation) return [];
  const { folds, strengths } = model.crossValidation;
  return [
    tag('h2', 'Choice of l1'),
    note(
      `${counted(folds, 'fold')} over ${counted(strengths.length, 'strength')} chose l1 = ${figure(model.l1)}.`,
    ),
    drawing(model, errorChart),
    drawing(model, pathChart),
  ];
}

function methodsSection(model: Model): string[] {
  const script = rScriptOf(model);
  return [
    tag('h2', 'Methods'),
    tag('p', methodsOf(model)),
    tag('h2', 'The same fit in R'),
    note(script.note),
    script.code ? tag('pre', script.code) : '',
  ];
}
