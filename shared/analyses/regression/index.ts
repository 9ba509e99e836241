import * as v from 'valibot';
import type { Analysis } from '#shared/analyses/analysis.ts';
import { checkInline, withInline } from '#shared/cohort/inline.ts';
import { matchKey } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { inputsBehind, loggedOffsets } from '#shared/study/formula.ts';
import { cellsOf } from '#shared/design/cells.ts';
import { ownEncodingOf } from '#shared/design/encoding.ts';
import { loneRowsBefore, type LoneRows } from '#shared/design/lone-rows/find.ts';
import { ascending } from '#shared/design/joined-bins.ts';
import { stepsOf } from '#shared/design/steps.ts';
import { parseOptions } from '#shared/analyses/options.ts';
import { OPTIONS } from '#shared/study/options.ts';
import type { Model } from '#shared/model/model.ts';
import { modelSchema } from '#shared/model/schema.ts';
import { declare, merged } from '#shared/release/release.ts';
import { imputedColumns, withAbsentFeatures } from '#shared/study/absent.ts';
import { bindShard } from '#shared/study/bind.ts';
import { describeStudy } from '#shared/study/describe.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { allRows } from '#shared/study/levels.ts';
import { computesTerms } from '#shared/privacy/standing.ts';
import { countTerms, usedColumns } from '#shared/study/review.ts';
import { parseStudy, type Study } from '#shared/study/study.ts';
import { weightsIn } from './effects/contrasts.ts';
import { withEffects } from './effects/index.ts';
import { rowsByLevel, subgroupStudy } from './effects/subgroups.ts';
import { fitExactly } from './exact-fit.ts';
import { Fitting } from './fitting.ts';
import { methodSentences } from './wording/methods.ts';
import { OPTION_NAMES, optionsOf } from './options.ts';
import type { OwnFindings } from './outcome.ts';
import { presentModel } from './present.ts';
import { fitPrivately } from './private-fit.ts';
import { outlineOf } from './present/outline.ts';
import { modelInR } from './r/script.ts';
import { EXACT_RELEASES, PRIVATE_RELEASES } from './releases.ts';

const names = v.optional(v.array(v.string()));
const byColumn = v.optional(v.record(v.string(), v.unknown()));
/** Those that drafting reads. A study's own schema checks the rest. */
const draftedSchema = v.looseObject({
  target: v.optional(v.string()),
  formula: v.optional(v.nullable(v.string())),
  event: v.optional(v.nullable(v.string())),
  weights: v.optional(v.nullable(v.string())),
  exposure: v.optional(v.nullable(v.string())),
  loss: v.optional(OPTIONS.loss.schema),
  positive: names,
  features: names,
  ignore: names,
  categorical: names,
  effect: v.nullish(v.string()),
  subgroups: names,
  references: v.optional(v.record(v.string(), v.string())),
  ranges: byColumn,
  levels: byColumn,
});

/** The study itself, and one for each column of subgroups. */
const fitsOf = (study: Study): Study[] => [
  study,
  ...(study.subgroups ?? []).map((column) => subgroupStudy(study, column)),
];

function loneRowsOfAll(each: (LoneRows | undefined)[]): LoneRows | undefined {
  const found = each.filter((some) => some !== undefined);
  const lines = ascending(found.flatMap((some) => some.lines));
  return found.length > 1
    ? { ...found.reduce((a, b) => (b.lines.length > a.lines.length ? b : a)), lines }
    : found[0];
}

export const regression: Analysis<Study, Model, OwnFindings> = {
  title: 'Regression',
  options: OPTION_NAMES,
  draft(options, tables, safeguards) {
    parseOptions(draftedSchema, options);
    const { study, notices } = draftStudy({ ...options, ...safeguards }, tables);
    return { spec: study, notices };
  },
  optionsOf,
  parse(input, safeguards) {
    const study = parseStudy({ ...Object(input), ...safeguards });
    checkInline(study);
    // Not a fault of the study's format: a stored model that has both must still open.
    const twice = loggedOffsets(study.formula).find(
      (name) => matchKey(name) === matchKey(study.exposure ?? ''),
    );
    if (twice !== undefined)
      throw InputError.remedied(
        `"${twice}" is both the exposure and an offset, so it would count twice. Keep one of them.`,
        { setting: 'exposure' },
      );
    study.contrasts?.forEach(weightsIn);
    fitsOf(study);
    return study;
  },
  describe: describeStudy,
  columns: usedColumns,
  inputs: (study) => inputsBehind(study, usedColumns(study)),
  optional: imputedColumns,
  extend: (study, table) => withAbsentFeatures(withInline(table, study), study),
  needs(study) {
    const filled = study.features.flatMap(({ name, type }) =>
      study.missing === 'mean' && type === 'numeric' && !study.subgroups?.includes(name) ? name : [],
    );
    filled.push(...imputedColumns(study));
    return usedColumns(study).filter((name) => !filled.includes(name));
  },
  computes: computesTerms,
  use(study, table) {
    const binding = bindShard(table, study);
    const [{ usable }, fits] = [binding, fitsOf(study)];
    study.subgroups?.forEach((column, at) => rowsByLevel(table, fits[at + 1], column));
    return {
      rows: usable,
      steps: study.privacy
        ? []
        : stepsOf(study, binding, cellsOf(binding, ownEncodingOf(study, binding), allRows(usable.length))),
      categories: [...binding.features, ...(study.positive.length > 0 ? [] : [binding.target])].filter(
        (bound) => bound.type === 'categorical',
      ),
      width: countTerms(study, binding),
      loneRows: (demands, released) =>
        loneRowsOfAll(fits.map((each) => loneRowsBefore(table, each, demands, released))),
    };
  },

  catalogue: { exact: EXACT_RELEASES, private: PRIVATE_RELEASES },
  releases: (asked, peers) =>
    merged(
      fitsOf(asked).flatMap((study) =>
        declare(study.privacy ? PRIVATE_RELEASES : EXACT_RELEASES, { study, peers }),
      ),
    ),
  async run(study, lane) {
    const fitting = new Fitting(lane);
    const { model, ...own } = await (study.privacy
      ? fitPrivately(fitting, study, study.privacy)
      : fitExactly(fitting, study));
    return { shared: await withEffects(lane, study, model), own };
  },

  result: modelSchema,
  isSound: ({ converged }) => converged,
  present: presentModel,
  outline: outlineOf,
  methods: (model) => methodSentences(model, false),
  inR: (_, model) => modelInR(model),
};
