// A model in the page: its figures and coefficients, then a card for each further finding.
import { figure, paddedFigure } from '#shared/model/format.ts';
import type { Evaluation, Model } from '#shared/model/model.ts';
import { setsOf, type CoefficientSet } from '#shared/model/sets.ts';
import {
  interceptOf,
  LISTED_IN_FULL,
  ratioName,
  reportedFirst,
  termsOf,
  waldCells,
  waldHeadings,
  type Term,
} from '#shared/model/terms.ts';
import {
  blocksOf,
  columns,
  drawing,
  group,
  note,
  section,
  table,
  type Block,
  type Blocks,
} from '#shared/record/blocks.ts';
import { OPTIONS } from '#shared/study/options.ts';
import { counted, present } from '#shared/wording.ts';
import { rocChart } from '../charts/index.ts';
import type { OwnFindings } from '../outcome.ts';
import { classConfusionGrid, confusionGrid } from '../wording/confusion.ts';
import { adviceFor, endingOf } from '../wording/ending.ts';
import { noiseCells, noiseHeadings, noiseNote } from '../wording/noise.ts';
import { fitNotes, isMereRemark, outcomeNote, warningsOf } from '../wording/notes.ts';
import { heterogeneityGrid } from '../wording/site-effects.ts';
import { termsNote, withReferences } from '../wording/term-tables.ts';
import { furtherSections } from './further.ts';
import { effectSections, siteForests } from './effects.ts';
import {
  comparisonSection,
  interceptSection,
  ownEffectSection,
  ownFitSection,
  survivalSection,
} from './own.ts';
import { inALine, measuresOf, type Figures } from './scores.ts';
import {
  crossValidationSection,
  descriptionSection,
  effectChart,
  splineSection,
  testSections,
  unitsNote,
} from './sections.ts';

const MOST_NAMED = 8;
/** Of more classes than this, one is shown at a time. */
const SHOWN_TOGETHER = 3;

function figuresOf(model: Model): Figures {
  const { rows, privacy, training, inference, crossValidation, deviance } = model;
  const values = setsOf(model).flatMap(({ coefficients }) => Object.values(coefficients));
  const shown: Figures = [
    ['Rows', `${privacy ? '≈ ' : ''}${rows.toLocaleString('en')}`],
    [
      model.byClass ? 'Coefficients in use' : 'Terms in use',
      `${values.filter((value) => value !== 0).length} of ${values.length}`,
    ],
    ...(training ? measuresOf(training) : []),
  ];
  if (training?.events !== undefined) shown.splice(1, 0, ['Events', training.events.toLocaleString('en')]);
  if (crossValidation) shown.push(['Chosen l1', figure(model.l1, 3)]);
  if (inference && deviance !== undefined) shown.push(['Deviance', figure(deviance, 5)]);
  if (inference?.aic !== undefined) shown.push(['AIC', figure(inference.aic, 5)]);
  if (privacy) shown.push(['Privacy spent by this run', `ε = ${privacy.epsilon}`]);
  return shown;
}

function coefficientsOf(set: CoefficientSet): Block {
  const [terms, ratio, whose] = [termsOf(set), ratioName(set), set.of ? ` of ${set.of.title}` : ''];
  const isRanked = terms.length > LISTED_IN_FULL;
  if (isRanked) terms.sort((a, b) => Math.abs(b.effect) - Math.abs(a.effect));
  const inferred = new Map(set.inference?.terms.map((term) => [term.name, term]));
  const inOrder = (cells: string[]): string[] =>
    set.inference ? reportedFirst(cells[0], [cells[1]], cells.slice(2)) : cells;
  const headings = set.inference
    ? ['Std. error', ...waldHeadings(ratio)]
    : [...noiseHeadings(set), '× standard deviation'];
  const wald = waldCells(set);
  const cellsOf = (row: Term): string[] => {
    if (!set.inference) return [...noiseCells(set, row), figure(row.effect, 3)];
    const term = inferred.get(row.name);
    return term ? [paddedFigure(term.standardError, 3), ...wald(term)] : headings.map(() => '–');
  };
  const rows = [...interceptOf(set), ...terms].map((row) => [
    row.name,
    ...inOrder([paddedFigure(row.coefficient, 4), ...cellsOf(row)]),
  ]);
  const grid = table({
    title: `Coefficients${whose}`,
    label: `Table of coefficients${whose}`,
    rows: [['Term', ...inOrder(['Coefficient', ...headings])], ...withReferences(set, rows)],
    terms: isRanked ? 'largest first' : 'in order',
  });
  return { kind: 'group', layout: 'table and chart', blocks: blocksOf(grid, effectChart(set)) };
}

function coefficientSets(model: Model): Blocks {
  if (!model.byClass) return coefficientsOf(model);
  const options = setsOf(model).map((set) => ({
    name: set.of!.className,
    section: section(set.of!.title, coefficientsOf(set)),
  }));
  return options.length > SHOWN_TOGETHER
    ? { kind: 'choice', label: 'Class shown', options }
    : options.map((option) => option.section);
}

const readingNotes = (model: Model): string[] =>
  present([
    outcomeNote(model),
    unitsNote(model),
    termsNote(model),
    model.training && 'The scores above are on the fitted rows.',
    model.study.siteIntercepts && 'The intercept is the mean of the sites’ own.',
    ...fitNotes(model),
    noiseNote(model),
    model.noInference && `No standard errors. ${model.noInference}`,
    ...model.warnings.filter((warning) => isMereRemark(model, warning)),
  ]);

function heterogeneitySection(model: Model, { ownFit }: OwnFindings): Block {
  const tested = Object.values(model.heterogeneity ?? {}).flatMap(({ p }) => p ?? []);
  const gist =
    tested.length === 0
      ? 'No term could be tested'
      : `Cochran’s Q has p < 0.05 for ${tested.filter((p) => p < 0.05).length} of ${counted(tested.length, 'term')} tested`;
  return section(
    { title: 'Do the sites agree?', label: 'Heterogeneity between sites', gist },
    columns(
      table({ ...heterogeneityGrid(model), title: 'Table of heterogeneity' }),
      ownFit && ownFitSection(model, ownFit),
    ),
    siteForests(model),
  );
}

function heldOutSection(model: Model, holdout: Evaluation, { comparison }: OwnFindings): Block {
  const facts = measuresOf(holdout);
  return section(
    { title: `On ${counted(holdout.rows, 'held-out row')}`, gist: inALine(facts) },
    columns(
      group(
        { kind: 'facts', facts },
        holdout.confusion && table(confusionGrid(holdout.confusion, 'All sites')),
        comparison && comparisonSection(comparison),
      ),
      holdout.roc && drawing((width) => rocChart(model, width)),
    ),
  );
}

export function pageBlocks(model: Model, own: OwnFindings): Block[] {
  const { sites, holdout } = model;
  const whose =
    sites.length > MOST_NAMED ? counted(sites.length, 'site') : new Intl.ListFormat('en').format(sites);
  const confusion = classConfusionGrid(model);
  return blocksOf(
    note(`Covers the rows of ${whose}. ${endingOf(model)}`),
    { kind: 'facts', facts: figuresOf(model) },
    !model.converged &&
      note(
        `The run ended short of the optimum, so these are not the coefficients of the pooled model. ${adviceFor(model, (setting) => `“${OPTIONS[setting].label}”`)}`,
        'error',
      ),
    warningsOf(model).map(
      ({ message, remedies }) =>
        !isMereRemark(model, message) && { kind: 'note', text: message, tone: 'warning', remedies },
    ),
    coefficientSets(model),
    columns(
      { kind: 'list', label: 'How to read the model', items: readingNotes(model) },
      testSections(model),
    ),
    furtherSections(model),
    effectSections(model),
    splineSection(model),
    own.ownSurvival?.length ? survivalSection(model, own.ownSurvival) : undefined,
    descriptionSection(model),
    own.ownEffect !== undefined && ownEffectSection(model, own.ownEffect),
    own.ownIntercept && interceptSection(model, own.ownIntercept),
    model.heterogeneity && heterogeneitySection(model, own),
    holdout && heldOutSection(model, holdout, own),
    confusion &&
      section({ title: confusion.title, gist: 'Which class is taken for which' }, table(confusion)),
    crossValidationSection(model, 'How l1 was chosen'),
  );
}
