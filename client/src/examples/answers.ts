// The sentence that answers a table example's question. The host may have changed the study, so each checks what was fitted.
import { onlyModel } from '#shared/analyses/present-record.ts';
import { levelKey } from '#shared/data/table.ts';
import { figure, intervalFigures } from '#shared/model/format.ts';
import type { Model } from '#shared/model/model.ts';
import { isFailure, type PlanRecord } from '#shared/plan/record.ts';
import { counted } from '#shared/wording.ts';
import { EXAMPLES, type ExampleName } from './examples.ts';

type Answer = (record: PlanRecord) => string | undefined;

/** A linear model of the example's own target, with its typical error on the rows fitted. */
function linearFit(name: ExampleName, record: PlanRecord): { model: Model; error: string } | undefined {
  const model = onlyModel(record);
  const rmse = model?.training?.rmse;
  if (!model?.converged || rmse === undefined) return undefined;
  const { target, loss } = model.study;
  return target === EXAMPLES[name].study?.target && loss === 'squared'
    ? { model, error: figure(rmse, 2) }
    : undefined;
}

/** Nothing if the column has no slope, or has part in another term too. */
function effectOf({ coefficients }: Model, column: string, step: number, of: string, unit: string): string {
  const change = step * coefficients[column];
  if (!change || Object.keys(coefficients).some((term) => term !== column && term.includes(column)))
    return '';
  return `, and other things equal, ${of} means ${figure(Math.abs(change), 2)} ${unit} ${change > 0 ? 'more' : 'less'}`;
}

const penguins: Answer = (record) => {
  const fit = linearFit('penguins', record);
  if (!fit) return undefined;
  const effect = effectOf(fit.model, 'Flipper Length (mm)', 10, 'a flipper 10 mm longer', 'g');
  return `Among ${counted(fit.model.rows, 'penguin')}, the model tells a bird’s weight with a typical error of ${fit.error} g${effect}.`;
};

const cars: Answer = (record) => {
  const fit = linearFit('cars', record);
  if (!fit) return undefined;
  const effect = effectOf(fit.model, 'Weight in lbs', 1_000, 'a further 1,000 lb of weight', 'miles');
  return `Among ${counted(fit.model.rows, 'car')}, the model tells the distance with a typical error of ${fit.error} miles${effect}.`;
};

const stations: Answer = (record) => {
  const fit = linearFit('stations', record);
  if (!fit) return undefined;
  const { features, sites, rows } = fit.model;
  const strays = features.flatMap((feature) => {
    const known = EXAMPLES.stations.study?.codebook?.find(({ column }) => column === feature.name)?.levels;
    if (!known || feature.type !== 'categorical') return [];
    return feature.levels.filter((level) => !known.map(levelKey).includes(levelKey(level)));
  });
  if (strays.length > 0)
    return `Not yet: the model took ${new Intl.ListFormat('en-GB').format(strays.map((level) => `“${level}”`))} for categories of their own, so rename those values and run again.`;
  return `Yes: ${counted(sites.length, 'file')}, each written in its own way, gave one model of ${counted(rows, 'penguin')}, which tells a bird’s weight with a typical error of ${fit.error} g.`;
};

const trial: Answer = ({ results: { adjusted } }) => {
  const model = isFailure(adjusted) ? undefined : (adjusted as Model | undefined);
  const terms = model?.inference?.terms.filter(({ name }) => name.includes('Arm')) ?? [];
  if (!model?.converged || model.study.loss !== 'cox' || terms.length !== 1) return undefined;
  const [{ name, estimate, lower, upper }] = terms;
  if (name !== 'Arm=treated') return undefined;
  const [ratio, from, to] = intervalFigures([estimate, lower, upper].map(Math.exp), 2);
  const verdict = upper < 0 ? 'Yes' : lower > 0 ? 'No' : 'These rows cannot tell';
  return `${verdict}: among ${counted(model.rows, 'patient')}, the treated died at ${ratio} times the rate of the controls (adjusted hazard ratio, 95% interval ${from} to ${to}).`;
};

const ANSWERS: Partial<Record<ExampleName, Answer>> = { penguins, stations, cars, trial };

export const answerTo = (name: ExampleName, record: PlanRecord): string | undefined =>
  ANSWERS[name]?.(record);
