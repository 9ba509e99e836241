import type { Intake, Lane } from '#shared/analyses/analysis.ts';
import { attempt } from '#shared/analyses/attempt.ts';
import { pooledEffect } from '#shared/analyses/random-effects.ts';
import { baselineOf } from '#shared/analyses/regression/effects/baseline.ts';
import { regression } from '#shared/analyses/regression/index.ts';
import { bare, refit } from '#shared/analyses/regression/refit.ts';
import { keepRows } from '#shared/cohort/apply.ts';
import { levelKey, type Table } from '#shared/data/table.ts';
import { classesOf, responsesOf } from '#shared/design/encoding.ts';
import { InputError } from '#shared/errors.ts';
import { FAMILIES } from '#shared/families/index.ts';
import type { Model } from '#shared/model/model.ts';
import { linearPredictors } from '#shared/model/predict.ts';
import { pick, total } from '#shared/optim/vectors.ts';
import { isFailure } from '#shared/plan/record.ts';
import { USUAL_MINIMUM } from '#shared/privacy/demands.ts';
import { LEVEL_NAMES } from '#shared/release/declared/opening.ts';
import { SITE_CHOICE } from '#shared/release/declared/plan.ts';
import { countsShare } from '#shared/network/shares.ts';
import { isPositiveIn, misspeltNotice, misspeltPositives } from '#shared/study/target-checks.ts';
import { bindShard, type Binding } from '#shared/study/bind.ts';
import { inOrder } from '#shared/study/levels.ts';
import { hasClasses } from '#shared/study/options.ts';
import { outcomeOf } from '#shared/study/outcome.ts';
import { listed } from '#shared/wording.ts';
import type { Scores, Validation } from './result.ts';
import { scoresOf } from './scores.ts';
import type { ValidationSpec } from './spec.ts';

/** By place among the usable rows. Without a model, the one feature is the score. */
function predictorsIn(table: Table, { usable, features: [score] }: Binding, model?: Model): Float64Array {
  if (!model) return pick(score.type === 'numeric' ? score.values : new Float64Array(), usable);
  const { values, predictors } = linearPredictors(model, table);
  return pick(
    values.map((zero, row) => zero + predictors[0][row]),
    usable,
  );
}

/** Where the host chose the coefficients, a steep score could single out a row, so the site looks at its values too. */
export function intakeOf({ study, model }: ValidationSpec, table: Table): Intake {
  const use = regression.use!(bare(study), table);
  if (typeof model === 'string') return use;
  const binding = bindShard(table, study);
  const misspelt = misspeltPositives(study, binding);
  if (misspelt.size > 0) {
    const { message, remedies } = misspeltNotice(study, misspelt, table.name);
    throw new InputError(message, `Its "${outcomeOf(study)}" spells the event otherwise.`, remedies);
  }
  const predictors = predictorsIn(table, binding, model);
  const scales = { 'the linear predictor': Number, 'the prediction': FAMILIES[study.loss].predict };
  const steps = Object.entries(scales).map(([text, scale]) => ({
    text,
    columns: study.features.map(({ name }) => name),
    isColumn: false,
    isCondition: false,
    isKnot: false,
    isOperand: true,
    depth: 0,
    at: (place: number) => scale(predictors[place]),
  }));
  return { rows: use.rows, steps: [...use.steps, ...steps] };
}

/** Which values are events. A spelling that the model does not know must not pass for no event. */
async function agreedClasses(
  { gate, table, observe }: Lane,
  { study }: ValidationSpec,
  model?: Model,
): Promise<Model['classes']> {
  const { target } = bindShard(table, study);
  const own = 'levels' in target ? target.levels : [];
  const levels = study.positive.length === 0 ? own : [];
  if (own.length > 1 && levels.length === 0 && !own.some((level) => isPositiveIn(study, level))) {
    const message = `In ${table.name}, "${target.name}" has ${listed(own)}, and none counts as the event, which is ${listed(study.positive)}. If one is meant to, recode it.`;
    observe({ type: 'notice', message });
  }
  const agreed = inOrder(
    (await gate.agreeOnLevels({ columns: [{ name: target.name, levels, release: LEVEL_NAMES }] })).levels[0],
  );
  if (!model?.classes) return hasClasses(study) ? classesOf(study, agreed) : undefined;
  const known = Object.values(model.classes).flat();
  const others = agreed.filter((level) => !known.map(levelKey).includes(levelKey(level)));
  if (others.length === 0) return model.classes;
  throw new InputError(
    `"${target.name}" has ${listed(others)}, but the model knows ${listed(known)}. Recode them to match.`,
  );
}

async function score(
  lane: Lane,
  spec: ValidationSpec,
  table: Table,
  classes: Model['classes'],
  model?: Model,
): Promise<Scores> {
  const { study, thresholds = [], horizon = study.horizons?.[0] } = spec;
  const binding = bindShard(table, study);
  const [outcomes, predictors] = [responsesOf(binding, { classes }), predictorsIn(table, binding, model)];
  await lane.count(intakeOf(spec, table), [
    { columns: [outcomeOf(study)], at: (place) => outcomes[place] },
    { columns: study.features.map(({ name }) => name), at: (place) => predictors[place] },
  ]);
  const hazard = model?.baseline?.find((each) => each.horizon === horizon)?.cumulativeHazard;
  const { predict } = FAMILIES[study.loss];
  const scored = {
    predictors,
    outcomes,
    times: binding.times && pick(binding.times, binding.usable),
    meanAt: hazard === undefined ? predict : (t: number) => -Math.expm1(-hazard * predict(t)),
    hasClasses: classes !== undefined,
  };
  return scoresOf(lane.gate, scored, {
    thresholds,
    horizon: hazard === undefined ? undefined : horizon,
    minimum: lane.minimum() ?? USUAL_MINIMUM,
  });
}

async function leaveOutSites(
  lane: Lane,
  spec: ValidationSpec,
  classes: Model['classes'],
): Promise<Pick<Validation, 'rows' | 'bySite' | 'summary'>> {
  const [{ self, names }, none] = [lane.gate.seat, keepRows(lane.table, new Int32Array())];
  if (names.length < 2) throw new InputError('To leave out one site at a time takes two sites or more.');
  const bySite: Validation['bySite'] = [];
  const [agrees] = await lane.gate.sum(SITE_CHOICE, [
    countsShare(names.map((_, site) => Number(site === self && lane.showsOwnResults))),
  ]);
  if (!agrees.some(Boolean))
    throw new InputError('No site has agreed to results under its name, so none can be left out and scored.');
  for (const site of names.keys()) {
    if (!agrees[site]) {
      bySite.push({ error: 'It did not agree to results by site.' });
      continue;
    }
    const [fitted, scored] = site === self ? [none, lane.table] : [lane.table, none];
    bySite.push(
      await attempt(async () => {
        const model = await refit(lane, bare(spec.study), fitted);
        if (spec.study.horizons?.length) model.baseline = await baselineOf({ ...lane, table: fitted }, model);
        return score(lane, spec, scored, classes, model);
      }),
    );
  }
  const done = bySite.flatMap((each) => (isFailure(each) ? [] : each));
  if (done.length === 0) throw new InputError(`No site could be scored. ${bySite.find(isFailure)?.error}`);
  const summary = (['auc', 'intercept', 'slope'] as const).flatMap((measure) => {
    const effects = done.flatMap(({ intervals }) => intervals[measure] ?? []);
    return effects.length > 1 ? [[measure, pooledEffect(effects)]] : [];
  });
  return { rows: total(done.map(({ rows }) => rows)), bySite, summary: Object.fromEntries(summary) };
}

export const subjectOf = ({ model, predictor }: ValidationSpec): string =>
  typeof model === 'string'
    ? `the model "${model}"`
    : model
      ? `a model fitted at ${listed(model.sites)}`
      : `the score ${predictor}`;

export async function runValidation(spec: ValidationSpec, lane: Lane): Promise<Validation> {
  const { study, thresholds = [], horizon = study.horizons?.[0] } = spec;
  const model = typeof spec.model === 'string' ? ((await lane.resultOf(spec.model)) as Model) : spec.model;
  const classes = await agreedClasses(lane, spec, model);
  return {
    subject: subjectOf(spec),
    isOwn: typeof spec.model === 'string',
    outcome: outcomeOf(study),
    ...(classes && { positive: classes.positive }),
    thresholds,
    ...(horizon !== undefined && { horizon }),
    sites: [...lane.gate.seat.names],
    ...(await (spec.leaveOut
      ? leaveOutSites(lane, spec, classes)
      : score(lane, spec, lane.table, classes, model))),
  };
}
