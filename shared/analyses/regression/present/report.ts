// A model in a report.
import { figure, paddedFigure } from '#shared/model/format.ts';
import type { Evaluation, Inference, Model } from '#shared/model/model.ts';
import { setsOf } from '#shared/model/sets.ts';
import {
  interceptOf,
  listedTerms,
  ratioName,
  reportedFirst,
  statisticName,
  waldCells,
  waldHeadings,
} from '#shared/model/terms.ts';
import { blocksOf, drawing, note, section, table, type Block, type Blocks } from '#shared/record/blocks.ts';
import { htmlDocument } from '#shared/record/html.ts';
import { forAPaper } from '#shared/record/paper.ts';
import { abridged, describeStudy } from '#shared/study/describe.ts';
import { OPTIONS } from '#shared/study/options.ts';
import { counted } from '#shared/wording.ts';
import { rocChart } from '../charts/index.ts';
import { rScriptOf } from '../r/script.ts';
import { classConfusionGrid, confusionGrid } from '../wording/confusion.ts';
import { endingOf } from '../wording/ending.ts';
import { masking, methodsOf } from '../wording/methods.ts';
import { noiseCells, noiseHeadings, noiseNote } from '../wording/noise.ts';
import { fitNotes } from '../wording/notes.ts';
import { heterogeneityGrid, interceptNote } from '../wording/site-effects.ts';
import { termsNote, withReferences } from '../wording/term-tables.ts';
import { furtherSections } from './further.ts';
import { effectSections, siteForests } from './effects.ts';
import {
  crossValidationSection,
  descriptionSection,
  effectChart,
  splineSection,
  testSections,
  unitsNote,
} from './sections.ts';

/** The report of a model alone. */
export function reportHtml(model: Model): string {
  const [{ value: title }, ...study] = describeStudy(model.study);
  const facts = new Map([
    ['Sites', model.sites.join(', ')],
    ...study.map(({ label, value }) => [label, abridged(value)] as const),
  ]);
  facts.delete(OPTIONS.positive.line);
  if (model.classes && model.classes.positive.join() !== '1')
    facts.set('Counts as the event', model.classes.positive.join(', '));
  if (!model.privacy)
    facts.set('Privacy', `Rows stayed at their sites; ${masking(model)}. No differential privacy`);
  return htmlDocument(title, [
    ...reportBlocks(model, section('Study', { kind: 'facts', facts: [...facts] })),
    ...forAPaper(methodsOf(model), rScriptOf(model), 'fit', 'report'),
  ]);
}

export function reportBlocks(model: Model, study?: Block): Block[] {
  const rows = `${model.privacy ? 'About ' : ''}${counted(model.rows, 'row')}`;
  return blocksOf(
    note(`${rows} at ${counted(model.sites.length, 'site')}. ${endingOf(model)}`),
    !model.converged &&
      note('The fit did not converge, so these are not the coefficients of the pooled model.', 'error'),
    model.warnings.map((warning) => note(warning, 'warning')),
    study,
    descriptionSection(model),
    coefficientSection(model),
    testSections(model),
    furtherSections(model),
    effectSections(model),
    splineSection(model),
    model.heterogeneity && section('Heterogeneity', table(heterogeneityGrid(model)), siteForests(model)),
    scoreSection(model),
    crossValidationSection(model, 'Choice of l1'),
  );
}

function coefficientSection(model: Model): Block {
  return section(
    'Coefficients',
    setsOf(model).map((set) => {
      const blocks = [
        effectChart(set),
        set.inference ? inferenceTable(set, set.inference) : estimateTable(set),
      ];
      return set.of ? section(set.of.title, blocks) : blocks;
    }),
    note(model.inference && waldNote(model, model.inference)),
    note(`${unitsNote(model)} ${termsNote(model) ?? ''}`.trim()),
    [...fitNotes(model), interceptNote(model)].map((words) => note(words)),
    note(model.noInference && `No standard errors. ${model.noInference}`),
  );
}

function estimateTable(model: Model): Blocks {
  const { shown, zeros } = listedTerms(model);
  const rows = [...interceptOf(model), ...shown].map((term) => [
    term.name,
    figure(term.coefficient),
    Number.isNaN(term.effect) ? '' : figure(term.effect, 3),
    ...noiseCells(model, term),
  ]);
  const head = ['Term', 'Coefficient', '× standard deviation', ...noiseHeadings(model)];
  return [
    table({ title: 'Coefficients', rows: [head, ...withReferences(model, rows)] }),
    note(zeros > 0 && `Not listed: ${counted(zeros, 'term')} at 0.`),
    note(noiseNote(model)),
  ];
}

function inferenceTable(model: Model, inference: Inference): Blocks {
  const [ratio, wald] = [ratioName(model), waldCells(model)];
  const rows = inference.terms.map((term) => [
    term.name,
    ...reportedFirst(
      paddedFigure(term.estimate, 4),
      [paddedFigure(term.standardError, 3), term.statistic.toFixed(2)],
      wald(term),
    ),
  ]);
  const head = [
    'Term',
    ...reportedFirst('Coefficient', ['Std. error', statisticName(inference)], waldHeadings(ratio)),
  ];
  return table({ title: 'Coefficients', rows: [head, ...withReferences(model, rows)] });
}

function waldNote({ study, imputation }: Model, { residualDegreesOfFreedom, aic }: Inference): string {
  const freedom = `; ${residualDegreesOfFreedom.toLocaleString('en')} residual degrees of freedom`;
  return `Wald intervals${study.event || imputation ? '' : freedom}${aic === undefined ? '' : `; AIC ${figure(aic, 6)}`}.`;
}

const MEASURES: Record<string, (scores: Evaluation) => number | string | undefined> = {
  Rows: ({ rows }) => rows.toLocaleString('en'),
  Events: ({ events }) => events?.toLocaleString('en'),
  'Mean loss': ({ loss }) => loss,
  Deviance: ({ deviance }) => deviance && figure(deviance, 6),
  Accuracy: ({ accuracy }) => accuracy && accuracy.toFixed(3),
  AUC: ({ roc }) => roc?.auc.toFixed(3),
  Concordance: ({ concordance }) => concordance?.toFixed(3),
  RMSE: ({ rmse }) => rmse,
  'R²': ({ r2 }) => r2,
};

function scoreSection(model: Model): Blocks {
  const sets = Object.entries({ 'Fitted rows': model.training, 'Held-out rows': model.holdout }).flatMap(
    ([name, scores]) => (scores ? { name, scores } : []),
  );
  const cell = (value: number | string = NaN): string => (typeof value === 'string' ? value : figure(value));
  const measures = Object.entries(MEASURES)
    .filter(([, measure]) => sets.some(({ scores }) => measure(scores) !== undefined))
    .map(([name, measure]) => [name, ...sets.map(({ scores }) => cell(measure(scores)))]);
  const confusion = model.holdout?.confusion;
  return (
    sets.length > 0 &&
    section(
      'Fit',
      table({ title: 'Scores', rows: [['Measure', ...sets.map(({ name }) => name)], ...measures] }),
      table(confusion ? confusionGrid(confusion, 'Held-out rows') : classConfusionGrid(model)),
      drawing((width) => rocChart(model, width)),
    )
  );
}
