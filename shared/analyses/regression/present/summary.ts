// A model in a terminal: more digits than elsewhere, and fewer words.
import { tableOne } from '#shared/analyses/describe/table-one.ts';
import { pFigure } from '#shared/model/format.ts';
import type { Evaluation, Model } from '#shared/model/model.ts';
import { setsOf } from '#shared/model/sets.ts';
import { interceptOf, listedTerms, ratioName, scaledCells, statisticName } from '#shared/model/terms.ts';
import {
  blocksOf,
  group,
  note,
  section,
  table,
  text,
  type Block,
  type Blocks,
} from '#shared/record/blocks.ts';
import { describeStudy } from '#shared/study/describe.ts';
import { counted, listed } from '#shared/wording.ts';
import { classConfusionGrid } from '../wording/confusion.ts';
import { endingOf } from '../wording/ending.ts';
import { hazardsGrid } from '../wording/hazards.ts';
import { noiseCells, noiseHeadings, noiseNote } from '../wording/noise.ts';
import { fitNotes } from '../wording/notes.ts';
import { heterogeneityGrid, interceptNote } from '../wording/site-effects.ts';
import { jointGrid, termsNote, withReferences } from '../wording/term-tables.ts';
import { furtherSections } from './further.ts';
import { effectSections } from './effects.ts';

export const figure = (value: number, digits = 6): string => {
  const size = Math.abs(value);
  return value === 0
    ? '0'
    : size < 1e-4 || size >= 1e9
      ? value.toExponential(digits - 1)
      : String(Number(value.toPrecision(digits)));
};

function coefficientTable(model: Model): Blocks {
  const { inference } = model;
  if (inference) {
    const ratio = [ratioName(model) ?? []].flat();
    const head = ['Term', 'Estimate', 'Std. error', statisticName(inference), 'p', ...ratio, '2.5%', '97.5%'];
    const scaled = scaledCells(model, 4);
    const rows = inference.terms.map((term) => [
      term.name,
      figure(term.estimate),
      figure(term.standardError, 4),
      term.statistic.toFixed(2),
      pFigure(term.pValue),
      ...scaled(term).map((cell) => (Number.isFinite(Number(cell)) ? figure(Number(cell), 10) : cell)),
    ]);
    return table({ title: 'Coefficients', rows: [head, ...withReferences(model, rows)] });
  }
  const { shown, zeros } = listedTerms(model);
  const rows = [...interceptOf(model), ...shown].map((term) => [
    term.name,
    figure(term.coefficient),
    ...noiseCells(model, term),
  ]);
  return table({
    title: 'Coefficients',
    rows: [['Term', 'Coefficient', ...noiseHeadings(model)], ...withReferences(model, rows)],
    note: zeros > 0 ? `and ${counted(zeros, 'term')} at 0` : undefined,
  });
}

export function scoreLine({ rows, loss, accuracy, rmse, r2, roc, concordance }: Evaluation): string {
  const parts = { loss, accuracy, AUC: roc?.auc, concordance, RMSE: rmse, 'R²': r2 };
  const figures = Object.entries(parts).flatMap(([name, value]) =>
    value === undefined ? [] : `${name} ${figure(value, 4)}`,
  );
  return `${counted(rows, 'row')}: ${figures.join(', ')}`;
}

function eventOf({ classes, study }: Model): string {
  if (!classes) return '';
  const values = `${classes.positive.length > 1 ? 'any of ' : ''}${listed(classes.positive)}`;
  return study.event ? ` (an event where "${study.event}" is ${values})` : ` (the event is ${values})`;
}

export function summaryBlocks(model: Model): Block[] {
  const { training, holdout, inference, crossValidation, description } = model;
  const described = new Map(describeStudy(model.study).map(({ label, value }) => [label, value]));
  const confusion = holdout?.confusion;
  const [joint, hazards, classes] = [jointGrid(model), hazardsGrid(model), classConfusionGrid(model)];
  return blocksOf(
    text(
      `${described.get('Model')}${eventOf(model)}, on ${model.privacy ? 'about ' : ''}${counted(model.rows, 'row')} at ${counted(model.sites.length, 'site')}`,
    ),
    text(`Penalty: ${described.get('Penalty')}`),
    crossValidation &&
      text(
        `Chosen l1: ${figure(model.l1, 4)} (least error at ${figure(crossValidation.best, 4)}, the sparsest within one standard error at ${figure(crossValidation.oneStandardError, 4)})`,
      ),
    description && group(table(tableOne(description))),
    setsOf(model).map((set) => group(text(set.of?.title), coefficientTable(set))),
    joint && group(table(joint)),
    note(termsNote(model)),
    hazards && section(hazards.title, table(hazards)),
    furtherSections(model),
    effectSections(model),
    model.heterogeneity && group(table(heterogeneityGrid(model))),
    group(
      training &&
        text(
          `Fitted on ${scoreLine(training)}, deviance ${figure(training.deviance)}${inference?.aic === undefined ? '' : `, AIC ${figure(inference.aic)}`}`,
        ),
      holdout && text(`Held out ${scoreLine(holdout)}`),
      confusion &&
        text(
          `  true positive ${confusion.truePositive}, false positive ${confusion.falsePositive}, true negative ${confusion.trueNegative}, false negative ${confusion.falseNegative}`,
        ),
    ),
    classes && group(table(classes)),
    [...fitNotes(model), interceptNote(model), noiseNote(model)].map((words) => note(words)),
    note(model.noInference && `No standard errors. ${model.noInference}`),
    note(endingOf(model)),
  );
}
