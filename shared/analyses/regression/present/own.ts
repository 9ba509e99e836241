// What a run told one site alone, for its page.
import { figure, paddedFigure } from '#shared/model/format.ts';
import type { Model } from '#shared/model/model.ts';
import { ratioName, termsOf } from '#shared/model/terms.ts';
import { columns, drawing, note, section, table, type Block } from '#shared/record/blocks.ts';
import { counted } from '#shared/wording.ts';
import { survivalChart, type SurvivalCurve } from '../charts/survival.ts';
import type { Comparison } from '../comparison.ts';
import type { OwnFit } from '../own-fit.ts';
import type { OwnIntercept } from '../site-intercepts.ts';
import { interceptNote } from '../wording/site-effects.ts';
import { shortNames } from '../wording/term-tables.ts';
import { inALine, measuresOf, type Figures } from './scores.ts';

export function survivalSection({ study }: Model, curves: SurvivalCurve[]): Block {
  const rows = curves.map(({ name, rows, events, median }) => [
    name,
    rows.toLocaleString('en'),
    events.toLocaleString('en'),
    median === undefined ? 'not reached' : figure(median),
  ]);
  return section(
    { title: 'Survival of your rows', gist: 'Kaplan–Meier curves, by risk', isPrivate: true },
    columns(
      drawing((width) => survivalChart(curves, study.target, width)),
      table({
        title: 'Your risk groups',
        rows: [['Group', 'Rows', 'Events', 'Median time'], ...rows],
        note: 'Kaplan–Meier curves of your fitted rows, in thirds by the risk that the shared model gives them; rows of equal risk stay together. They are not sent, and are in neither the model nor the report.',
      }),
    ),
  );
}

function interceptFigures(model: Model, estimate: number): Figures {
  const [ratio, apart] = [ratioName(model), estimate - model.intercept];
  return [
    ['Yours', paddedFigure(estimate, 4)],
    ['Mean of the sites', paddedFigure(model.intercept, 4)],
    ratio
      ? [`${ratio} to the mean`, paddedFigure(Math.exp(apart), 3)]
      : ['Difference', paddedFigure(apart, 4)],
  ];
}

export function interceptSection(model: Model, { estimate, idle }: OwnIntercept): Block {
  const facts = estimate === undefined ? [] : interceptFigures(model, estimate);
  return section(
    {
      title: 'Your site’s intercept',
      gist: inALine(facts),
      isPrivate: true,
      folds: idle ? 'never' : undefined,
    },
    facts.length > 0 && { kind: 'facts', facts },
    note(idle, 'warning'),
    note(interceptNote(model)),
  );
}

export function ownEffectSection(model: Model, effect: number): Block {
  const ratio = ratioName(model);
  const facts: Figures = [['Effect', paddedFigure(effect, 3)]];
  if (ratio) facts.push([`${ratio} to a typical site`, paddedFigure(Math.exp(effect), 3)]);
  return section(
    { title: 'Your site’s effect', gist: inALine(facts), isPrivate: true },
    { kind: 'facts', facts },
    note('How far your intercept lies from the model’s, shrunk toward it by how little your rows say.'),
  );
}

export function ownFitSection(model: Model, own: OwnFit): Block {
  const [short, estimates] = [shortNames(model), new Map(Object.entries(own.estimates ?? {}))];
  const rows = termsOf(model).map(({ name, coefficient }) => {
    const alone = estimates.get(name);
    const cells = alone
      ? [
          paddedFigure(alone.estimate, 3),
          `${paddedFigure(alone.lower, 3)} to ${paddedFigure(alone.upper, 3)}`,
        ]
      : ['–', 'counted out'];
    return [short(name), paddedFigure(coefficient, 3), ...cells];
  });
  return section(
    { title: 'Your rows alone', isPrivate: true },
    note(own.obstacle) ??
      table({ title: 'Your own coefficients', rows: [['Term', 'Pooled', 'Yours', '95% interval'], ...rows] }),
    note(own.isOneStep && 'Your outcomes are separated, so these are one Newton step from the pooled fit.'),
  );
}

export function comparisonSection({ federated, alone }: Comparison): Block {
  const own = new Map(alone && measuresOf(alone));
  return section(
    { title: 'Was it worth taking part?', isPrivate: true },
    table({
      title: 'Together and alone',
      rows: [
        [`Your ${counted(federated.rows, 'row')}`, 'Together', 'Alone'],
        ...measuresOf(federated).map(([name, value]) => [name, value, own.get(name) ?? '–']),
      ],
      note: alone
        ? '“Alone” is the same study fitted to your own rows only.'
        : 'Your own rows alone give no model under this study.',
    }),
  );
}
