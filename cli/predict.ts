import { once } from 'node:events';
import { basename } from 'node:path';
import type { Command } from 'commander';
import { predictionsCsv } from '#shared/model/predictions-csv.ts';
import { parseModel } from '#shared/model/parse.ts';
import { countUnscored, predict, type Predictions } from '#shared/model/predict.ts';
import { MEAN_INTERCEPT_CAUTION } from '#shared/analyses/regression/wording/site-effects.ts';
import { counted } from '#shared/wording.ts';
import { computedTarget } from '#shared/study/formula.ts';
import { remarksFor } from '#shared/study/remarks.ts';
import { readText } from './files.ts';
import { addReadOptions, readFile, type ReadFlags } from './read.ts';
import { withFlags } from './remedies.ts';
import { warn } from './terminal.ts';

const NOTES_SHOWN = 5;

const RELATIVE_RISK_NOTE =
  'Each prediction is a relative risk: the row’s hazard over that of a row at the same site with the pooled mean of every term, and no offset. It is no probability.';

const HELP = `
The output has a row for each row of the file: its line, the prediction (a
probability under logistic loss, then also the class), and a note. A row with
a missing value or an unseen level has an empty prediction; its note says why.
A multinomial model gives the likeliest class with its probability, and a
column p_CLASS for each class. A Cox model gives the hazard relative to a row
with the fitted rows' mean of every term.

Examples:
  p2d2 fit north.csv south.csv --target outcome --json > model.json
  p2d2 predict model.json new.csv > predictions.csv
  p2d2 predict record.json new.csv --analysis adjusted
  p2d2 predict model.json new.xlsx --sheet 2 --na -200 --rename Gender=sex`;

export function register(program: Command): void {
  const command = program
    .command('predict')
    .description('write a prediction for each row of a file, as CSV')
    .argument('<model>', 'a model file or the record of a plan, from the page or from --json')
    .argument('<file>', "a table with the model's features; the target is not needed")
    .option('--analysis <name>', 'which model of a record, if it has several')
    .addHelpText('after', HELP);
  addReadOptions(command).action(run);
}

async function run(modelPath: string, path: string, flags: ReadFlags & { analysis?: string }): Promise<void> {
  const model = parseModel(await readText(modelPath), basename(modelPath), flags.analysis);
  if (!model.converged) warn('This model did not converge, so its predictions may be far off.');
  if (model.study.siteIntercepts) warn(MEAN_INTERCEPT_CAUTION, 'note');
  if (model.meanPredictor !== undefined) warn(RELATIVE_RISK_NOTE, 'note');
  const scale = computedTarget(model.study.formula);
  if (scale) warn(`Each prediction is of ${scale}, not of "${model.study.target}".`, 'note');
  const table = await readFile(path, flags);
  for (const remark of remarksFor(table.columns, model.study, false))
    warn(`${table.name}: ${withFlags(remark, false)}`, 'note');
  const predictions = predict(model, table);
  for (const piece of predictionsCsv(model, predictions)) {
    if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
  }
  reportNotes(table.name, predictions);
}

function reportNotes(file: string, predictions: Predictions): void {
  const { values, notes, lines } = predictions;
  const noted = [...notes.keys()].sort((a, b) => a - b);
  for (const row of noted.slice(0, NOTES_SHOWN)) warn(`${file}, row ${lines[row]}: ${notes.get(row)}.`);
  if (noted.length > NOTES_SHOWN)
    warn(`The note column tells of ${counted(noted.length - NOTES_SHOWN, 'more row')}.`);
  const unscored = countUnscored(predictions);
  if (unscored > 0)
    warn(`No prediction for ${unscored.toLocaleString('en')} of ${counted(values.length, 'row')}.`);
}
