import type { Outcome } from '#shared/agent/events.ts';
import { classConfusionGrid } from '#shared/analyses/regression/wording/confusion.ts';
import { adviceFor, endingOf, workOf } from '#shared/analyses/regression/wording/ending.ts';
import { pFigure } from '#shared/model/format.ts';
import type { Evaluation, Model } from '#shared/model/model.ts';
import { noiseCells, noiseHeadings, noiseNote } from '#shared/analyses/regression/wording/noise.ts';
import { fitNotes } from '#shared/analyses/regression/wording/notes.ts';
import { hazardsGrid } from '#shared/analyses/regression/wording/hazards.ts';
import { INDENT, type Grid } from '#shared/record/blocks.ts';
import { setsOf } from '#shared/model/sets.ts';
import { tableOne } from '#shared/analyses/describe/table-one.ts';
import {
  heterogeneityNote,
  heterogeneityTable,
  interceptNote,
} from '#shared/analyses/regression/wording/site-effects.ts';
import { jointGrid, termsNote, withReferences } from '#shared/analyses/regression/wording/term-tables.ts';
import { interceptOf, listedTerms, ratioName, statisticName, termsOf } from '#shared/model/terms.ts';
import { describeStudy } from '#shared/study/describe.ts';
import { OPTIONS } from '#shared/study/options.ts';
import { counted, listed } from '#shared/wording.ts';
import { printable } from './terminal.ts';

const figure = (value: number, digits = 6): string => {
  const size = Math.abs(value);
  return value === 0
    ? '0'
    : size < 1e-4 || size >= 1e9
      ? value.toExponential(digits - 1)
      : String(Number(value.toPrecision(digits)));
};

/** The first column to the left, the others to the right. */
function aligned(rows: string[][]): string[] {
  const widths = rows[0].map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column].length), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column])))
      .join('  ')
      .trimEnd(),
  );
}

function coefficientLines(model: Model): string[] {
  const { inference } = model;
  if (inference) {
    const ratio = [ratioName(model) ?? []].flat();
    const head = ['Term', 'Estimate', 'Std. error', statisticName(inference), 'p', ...ratio, '2.5%', '97.5%'];
    const scaled = (value: number): string => figure(ratio.length > 0 ? Math.exp(value) : value, 4);
    const rows = inference.terms.map(({ name, estimate, standardError, statistic, pValue, lower, upper }) => [
      name,
      figure(estimate),
      figure(standardError, 4),
      statistic.toFixed(2),
      pFigure(pValue),
      ...ratio.map(() => scaled(estimate)),
      scaled(lower),
      scaled(upper),
    ]);
    return aligned([head, ...withReferences(model, rows)]);
  }
  const { shown, zeros } = listedTerms(model);
  const rows = [...interceptOf(model), ...shown].map((term) => [
    term.name,
    figure(term.coefficient),
    ...noiseCells(model, term),
  ]);
  const lines = aligned([['Term', 'Coefficient', ...noiseHeadings(model)], ...withReferences(model, rows)]);
  return zeros > 0 ? [...lines, `and ${counted(zeros, 'term')} at 0`] : lines;
}

const gridLines = (grid?: Grid): (string | undefined)[] =>
  grid ? ['', ...aligned(grid.rows), grid.note] : [];

function descriptionLines({ description }: Model): string[] {
  if (!description) return [];
  const { rows, note = '' } = tableOne(description);
  const lines = aligned(rows.map(([name, ...cells]) => [name.replace(INDENT, '  '), ...cells]));
  return [...lines.map((line) => line.trimEnd()), note, ''];
}

function scoreLine({ rows, loss, accuracy, rmse, r2, roc, concordance }: Evaluation): string {
  const parts = { loss, accuracy, AUC: roc?.auc, concordance, RMSE: rmse, 'R²': r2 };
  const figures = Object.entries(parts).flatMap(([name, value]) =>
    value === undefined ? [] : `${name} ${figure(value, 4)}`,
  );
  return `${counted(rows, 'row')}: ${figures.join(', ')}`;
}

function comparisonLine({ federated, alone }: NonNullable<Outcome['comparison']>): string {
  const own = alone ? `Fitted alone: ${scoreLine(alone).split(': ')[1]}` : 'Its rows alone give no model';
  return `on its own held-out ${scoreLine(federated)}. ${own}.`;
}

/** What a run told one site alone, each to follow that site's name. */
export function ownNotes({ model, comparison, ownIntercept, ownFit }: Outcome): string[] {
  const { estimate, idle } = ownIntercept ?? {};
  const estimates = new Map(Object.entries(ownFit?.estimates ?? {}));
  const beside = (ownFit ? termsOf(model) : []).map(({ name, coefficient }) => {
    const own = estimates.get(name);
    const cells = own
      ? [own.estimate, own.lower, own.upper].map((value) => figure(value, 4))
      : ['–', '–', '–'];
    return [`  ${name}`, figure(coefficient, 4), ...cells];
  });
  const head = ['  Term', 'Pooled', 'Alone', '2.5%', '97.5%'];
  return [
    estimate !== undefined &&
      `: its own intercept is ${figure(estimate)}, and the mean ${figure(model.intercept)}.`,
    idle && `: ${idle}`,
    ownFit &&
      (ownFit.obstacle
        ? `: ${ownFit.obstacle}`
        : [', fitted alone:', ...aligned([head, ...beside])].join('\n')),
    comparison && `, ${comparisonLine(comparison)}`,
  ].filter((note) => typeof note === 'string');
}

export function shortfallOf(model: Model): string {
  const advice = adviceFor(model, (setting) => OPTIONS[setting].flag ?? setting);
  return `The fit did not converge in ${workOf(model)}. ${advice}`;
}

function eventOf({ classes, study }: Model): string {
  if (!classes) return '';
  const values = `${classes.positive.length > 1 ? 'any of ' : ''}${listed(classes.positive)}`;
  return study.event ? ` (an event where "${study.event}" is ${values})` : ` (the event is ${values})`;
}

/** A model as a table for people. */
export function summaryOf(model: Model): string {
  const { training, holdout, inference, crossValidation } = model;
  const described = new Map(describeStudy(model.study).map(({ label, value }) => [label, value]));
  const [confusion, hazards] = [holdout?.confusion, hazardsGrid(model)];
  const lines = [
    `${described.get('Model')}${eventOf(model)}, on ${model.privacy ? 'about ' : ''}${counted(model.rows, 'row')} at ${counted(model.sites.length, 'site')}`,
    `Penalty: ${described.get('Penalty')}`,
    crossValidation &&
      `Chosen l1: ${figure(model.l1, 4)} (least error at ${figure(crossValidation.best, 4)}, the sparsest within one standard error at ${figure(crossValidation.oneStandardError, 4)})`,
    '',
    ...descriptionLines(model),
    ...setsOf(model).flatMap((set, index) => [
      index > 0 ? '' : undefined,
      set.of?.title,
      ...coefficientLines(set),
    ]),
    ...gridLines(jointGrid(model)),
    termsNote(model),
    '',
    ...(hazards ? [hazards.title, ...aligned(hazards.rows), hazards.note, ''] : []),
    ...(model.heterogeneity ? [...aligned(heterogeneityTable(model)), heterogeneityNote(model), ''] : []),
    training &&
      `Fitted on ${scoreLine(training)}, deviance ${figure(training.deviance)}${inference?.aic === undefined ? '' : `, AIC ${figure(inference.aic)}`}`,
    holdout && `Held out ${scoreLine(holdout)}`,
    confusion &&
      `  true positive ${confusion.truePositive}, false positive ${confusion.falsePositive}, true negative ${confusion.trueNegative}, false negative ${confusion.falseNegative}`,
    ...gridLines(classConfusionGrid(model)),
    ...fitNotes(model),
    interceptNote(model),
    noiseNote(model),
    model.noInference && `No standard errors. ${model.noInference}`,
    endingOf(model),
  ];
  return printable(lines.filter((line) => line !== undefined).join('\n'));
}
