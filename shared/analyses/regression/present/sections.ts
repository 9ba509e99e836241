// The sections that the page and the report share.
import { figure } from '#shared/model/format.ts';
import type { Model } from '#shared/model/model.ts';
import {
  columns,
  drawing,
  group,
  note,
  section,
  table,
  type Block,
  type Blocks,
} from '#shared/record/blocks.ts';
import { counted, listed } from '#shared/wording.ts';
import { tableOne } from '#shared/analyses/describe/table-one.ts';
import { coefficientChart, errorChart, forestChart, pathChart, splineChart } from '../charts/index.ts';
import { hazardsGrid } from '../wording/hazards.ts';
import { curveNote, jointGrid } from '../wording/term-tables.ts';

export const unitsNote = ({ study }: Model): string =>
  `Coefficients ${study.normalizeRows ? 'apply to rows scaled to unit length' : 'are in the columns’ own units'}.`;

export const effectChart = (set: Model): Block =>
  drawing((width) => (set.inference ? forestChart : coefficientChart)(set, width));

export const testSections = (model: Model): Blocks =>
  [jointGrid(model), hazardsGrid(model)].map((grid) => grid && section(grid.title, table(grid)));

export const descriptionSection = ({ description }: Model): Blocks =>
  description &&
  section(
    { title: 'Table 1', gist: `${counted(description.variables.length, 'column')} described` },
    table(tableOne(description)),
  );

export function splineSection(model: Model): Blocks {
  const { curves = [] } = model;
  const charts = curves.map((curve) =>
    group(
      drawing((width) => splineChart(model, curve, width)),
      note(curveNote(curve)),
    ),
  );
  const gist = `The effect of ${listed(curves.map(({ name }) => name))}`;
  return curves.length > 0 && section({ title: 'Splines', gist }, columns(charts));
}

export function crossValidationSection(model: Model, title: string): Blocks {
  if (!model.crossValidation) return undefined;
  const { folds, strengths } = model.crossValidation;
  const gist = `${counted(folds, 'fold')} over ${counted(strengths.length, 'strength')} chose l1 = ${figure(model.l1)}`;
  const charts = [errorChart, pathChart].map((draw) => drawing((width) => draw(model, width)));
  return section({ title, gist }, note(`${gist}.`), columns(charts));
}
