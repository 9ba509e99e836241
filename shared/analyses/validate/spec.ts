import * as v from 'valibot';
import type { Earlier } from '#shared/analyses/analysis.ts';
import { parseOptions } from '#shared/analyses/options.ts';
import { checkInline } from '#shared/cohort/inline.ts';
import { InputError } from '#shared/errors.ts';
import { FAMILIES, familyFor } from '#shared/families/index.ts';
import { parseSyntax, quoting } from '#shared/formula/syntax.ts';
import { write } from '#shared/formula/write.ts';
import type { Model } from '#shared/model/model.ts';
import { parseModel } from '#shared/model/parse.ts';
import { REGRESSION } from '#shared/plan/plan.ts';
import { upTo } from '#shared/schemas.ts';
import { computedTarget } from '#shared/study/formula.ts';
import { name } from '#shared/study/option.ts';
import { hasManyClasses, imputes } from '#shared/study/options.ts';
import { parseStudy, type Study } from '#shared/study/study.ts';
import { listed } from '#shared/wording.ts';

const typed = v.pipe(v.union([v.number(), v.string()]), v.transform(Number));

export const optionsSchema = v.object({
  model: v.optional(v.union([name, v.looseObject({})], 'must be an analysis’s name, or a model file')),
  target: v.optional(name),
  predictor: v.optional(name),
  positive: v.optional(upTo(100, v.pipe(v.union([name, v.number()]), v.transform(String)))),
  thresholds: v.optional(
    upTo(
      50,
      v.pipe(
        typed,
        v.check((risk) => risk > 0 && risk < 1, 'a threshold is a risk between 0 and 1'),
      ),
    ),
  ),
  horizon: v.optional(
    v.pipe(
      typed,
      v.check((time) => time > 0, 'must be a time above 0'),
    ),
  ),
  leaveOut: v.optional(v.literal('sites', 'can only be "sites"')),
});

export type ValidationSpec = Omit<v.InferOutput<typeof optionsSchema>, 'model'> & {
  model?: string | Model;
  /** How the outcome and the terms are read. It is worked out anew wherever a spec is checked. */
  study: Study;
};

/** A published score is a logistic model of one computed term. */
function studyOfScore({ target, predictor, positive }: Omit<ValidationSpec, 'study'>): Study {
  if (target === undefined || predictor === undefined)
    throw new InputError('A validation needs a "model", or else a "target" and a "predictor".');
  const tree = quoting(predictor, () => parseSyntax(predictor, undefined, false));
  const column = tree.kind === 'column' ? tree.name : write(tree);
  return parseStudy({
    target,
    positive,
    loss: familyFor(true),
    features: [{ name: column, type: 'numeric' }],
    inline: tree.kind === 'column' ? [] : [column],
  });
}

function studyNamed(model: string, earlier: readonly Earlier[]): Study {
  const models = earlier.filter(({ kind }) => kind === REGRESSION);
  const found = models.find(({ name }) => name === model);
  if (found) return found.spec as Study;
  const others = models.length > 0 ? ` Before it are ${listed(models.map(({ name }) => name))}.` : '';
  throw new InputError(`No regression before this analysis is named "${model}".${others}`);
}

function faultOf({
  model,
  target,
  predictor,
  positive,
  thresholds = [],
  horizon,
  leaveOut,
  study,
}: ValidationSpec): string | false {
  const { title, target: kind } = FAMILIES[study.loss];
  if (model !== undefined && (target ?? predictor ?? positive) !== undefined)
    return 'A model has its own target and predictor: give a "model", or those.';
  if (leaveOut && typeof model !== 'string')
    return 'To leave out sites, "model" must name an analysis of this plan, which is then fitted again.';
  if (hasManyClasses(study) || study.weights || computedTarget(study.formula))
    return `Validation takes no model with weights, with a computed target, or of many classes. This is: ${title}.`;
  if (study.entry || study.strata?.length)
    return 'Validation takes no Cox model with entry times or further strata.';
  if (leaveOut && imputes(study)) return 'Sites cannot be left out of a model with multiple imputation.';
  if (thresholds.length > 0 && (kind !== 'classes' || study.event))
    return 'Thresholds apply to a logistic model.';
  return (
    horizon !== undefined &&
    !study.horizons?.includes(horizon) &&
    `The horizon ${horizon} must be among the model’s "horizons".`
  );
}

export function parseSpec(input: unknown, earlier: readonly Earlier[]): ValidationSpec {
  const options = parseOptions(optionsSchema, input);
  const model =
    typeof options.model === 'object'
      ? parseModel(JSON.stringify(options.model), 'Its "model"')
      : options.model;
  const given = { ...options, model };
  const study =
    model === undefined
      ? studyOfScore(given)
      : typeof model === 'string'
        ? studyNamed(model, earlier)
        : { ...model.study, privacy: null, subgroups: undefined, cluster: undefined };
  checkInline(study);
  const fault = faultOf({ ...given, study });
  if (fault) throw new InputError(fault);
  // A model scores only complete rows, however it was fitted.
  return { ...given, study: imputes(study) ? { ...study, missing: 'drop', imputations: undefined } : study };
}
