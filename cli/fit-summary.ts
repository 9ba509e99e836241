import type { Outcome } from '#shared/agent/events.ts';
import { presentModel } from '#shared/analyses/regression/present.ts';
import { figure, scoreLine } from '#shared/analyses/regression/present/summary.ts';
import { adviceFor, workOf } from '#shared/analyses/regression/wording/ending.ts';
import type { Model } from '#shared/model/model.ts';
import { termsOf } from '#shared/model/terms.ts';
import { terminalText } from '#shared/record/terminal.ts';
import { OPTIONS } from '#shared/study/options.ts';

function comparisonLine({ federated, alone }: NonNullable<Outcome['comparison']>): string {
  const own = alone ? `Fitted alone: ${scoreLine(alone).split(': ')[1]}` : 'Its rows alone give no model';
  return `on its own held-out ${scoreLine(federated)}. ${own}.`;
}

/** What a run told one site alone, each to follow that site's name. */
export function ownNotes({ model, comparison, ownIntercept, ownEffect, ownFit }: Outcome): string[] {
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
    ownEffect !== undefined && `: its own effect is ${figure(ownEffect, 4)}.`,
    idle && `: ${idle}`,
    ownFit &&
      (ownFit.obstacle
        ? `: ${ownFit.obstacle}`
        : `, fitted alone:\n${terminalText([{ kind: 'table', title: 'Alone', rows: [head, ...beside] }])}`),
    comparison && `, ${comparisonLine(comparison)}`,
  ].filter((note) => typeof note === 'string');
}

export function shortfallOf(model: Model): string {
  const advice = adviceFor(model, (setting) => OPTIONS[setting].flag ?? setting);
  return `The fit did not converge in ${workOf(model)}. ${advice}`;
}

/** A model as a table for people. */
export const summaryOf = (model: Model): string => terminalText(presentModel(model, 'terminal'));
