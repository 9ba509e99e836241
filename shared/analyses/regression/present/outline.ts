// A model as the parts of a report that span a plan see it.
import { FAMILIES } from '#shared/families/index.ts';
import { estimateText } from '#shared/model/estimate.ts';
import { paddedFigure } from '#shared/model/format.ts';
import type { Model } from '#shared/model/model.ts';
import { setsOf, type CoefficientSet } from '#shared/model/sets.ts';
import { listedTerms, ratioName, splineTerms } from '#shared/model/terms.ts';
import type { Outline } from '#shared/record/presenter.ts';
import { computedTarget, writeOutcome } from '#shared/study/formula.ts';
import { isRobust, isUnpenalised } from '#shared/study/study.ts';
import { listed, present } from '#shared/wording.ts';
import { isMereRemark } from '../wording/notes.ts';
import { withReferences } from '../wording/term-tables.ts';

function effectsOf(set: CoefficientSet): [string, string][] {
  const scaled = (value: number): number => (ratioName(set) ? Math.exp(value) : value);
  const inferred = new Map(set.inference?.terms.map((term) => [term.name, term]));
  const bases = splineTerms(set);
  const rows = listedTerms(set).shown.map(({ name, coefficient }) => {
    const term = inferred.get(name);
    // The columns of a spline share one line, as the map of terms keeps one of each name.
    if (bases.has(name)) return [name.replace(/(?<=\))\d+(?=:|$)/g, ''), 'see its curve'];
    if (term) return [name, estimateText(term, scaled)];
    return [name, set.inference ? 'constant' : paddedFigure(scaled(coefficient), 3)];
  });
  return withReferences(set, rows).map(([name, cell]) => [set.of ? `${set.of.title}: ${name}` : name, cell]);
}

function caveatOf(model: Model): string {
  const { study, converged, privacy, inference, warnings } = model;
  const caveats = present([
    !converged && 'did NOT converge',
    privacy ? 'has privacy noise' : !isUnpenalised(study) && 'is penalised or bounded',
    isRobust(study) && inference && (study.cluster ? 'has clustered errors' : 'has robust errors'),
    study.randomIntercept && 'has a random intercept for the site',
    model.imputation && 'has imputed cells',
    study.weights && `is weighted by "${study.weights}"`,
    study.siteIntercepts && 'is adjusted for site',
    study.holdout > 0 && 'leaves out its held-out rows',
    warnings.some((warning) => !isMereRemark(model, warning)) && 'comes with a warning',
  ]);
  return new Intl.ListFormat('en-GB').format(caveats);
}

export function outlineOf(model: Model): Outline {
  const { study, classes, rows, holdout, training, sites } = model;
  const outcome = computedTarget(study.formula) ?? writeOutcome(study);
  const event =
    classes && classes.positive.join() !== '1' ? `, with ${listed(classes.positive)} as the event` : '';
  const title = `${FAMILIES[study.loss].title} of ${outcome}${event}${study.event && sites.length > 1 ? ', stratified by site' : ''}`;
  return {
    title,
    rows: rows + (holdout?.rows ?? 0),
    effects: {
      outcome: title,
      measure: ratioName(model) ?? 'Coefficient',
      terms: new Map(setsOf(model).flatMap(effectsOf)),
      rows,
      events: training?.events,
      caveat: caveatOf(model),
    },
  };
}
