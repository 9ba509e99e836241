import type { Analysis } from '#shared/analyses/analysis.ts';
import { refusePrivacy } from '#shared/analyses/options.ts';
import { regression } from '#shared/analyses/regression/index.ts';
import { bare } from '#shared/analyses/regression/refit.ts';
import { withInline } from '#shared/cohort/inline.ts';
import { rawColumns, withInputs } from '#shared/model/derived.ts';
import { openingReleases } from '#shared/release/declared/opening.ts';
import { declare, merged } from '#shared/release/release.ts';
import { fullFormula, inputsBehind } from '#shared/study/formula.ts';
import { hasClasses } from '#shared/study/options.ts';
import { checkHeader, usedColumns } from '#shared/study/review.ts';
import { namedColumns } from '#shared/study/study.ts';
import { validationInR } from './in-r.ts';
import { methodsOf, presentValidation } from './present.ts';
import { VALIDATION_SUMS } from './releases.ts';
import { validationSchema, type Validation } from './result.ts';
import { intakeOf, runValidation, subjectOf } from './run.ts';
import { optionsSchema, parseSpec, type ValidationSpec } from './spec.ts';

const TITLE = 'Validation';

const inputsOf = ({ model, study }: ValidationSpec): string[] =>
  typeof model === 'object'
    ? [
        ...inputsBehind(
          study,
          namedColumns(study).map(([, name]) => name),
        ),
        ...rawColumns(model),
      ]
    : inputsBehind(study, usedColumns(study));

export const validate: Analysis<ValidationSpec, Validation> = {
  title: TITLE,
  options: Object.keys(optionsSchema.entries),
  fields: [
    { key: 'model', label: 'Model', hint: 'The name of a regression before this one', kind: 'model' },
    { key: 'target', label: 'Or the target of a score', hint: 'A column of two values' },
    { key: 'predictor', label: 'Its linear predictor', hint: 'As in -3 + 0.04 * age' },
    {
      key: 'positive',
      label: 'Values that count as 1',
      hint: 'Of that target, if it is in doubt',
      kind: 'list',
    },
    { key: 'horizon', label: 'Horizon', hint: 'For a Cox model: one of its horizons' },
    { key: 'thresholds', label: 'Thresholds', hint: 'Risks from 0 to 1, for the net benefit', kind: 'list' },
    {
      key: 'leaveOut',
      label: 'Leave out each site in turn',
      hint: 'Only the sites that agree, under their names',
      whenTicked: 'sites',
    },
  ],
  draft(options, tables, safeguards, earlier) {
    const spec = validate.parse(options, safeguards, earlier);
    for (const table of tables) checkHeader(table, inputsOf(spec));
    return { spec, notices: [] };
  },
  optionsOf: (spec) =>
    Object.fromEntries(Object.entries(spec).filter(([key, value]) => key !== 'study' && value !== undefined)),
  parse(input, safeguards, earlier) {
    refusePrivacy(safeguards, TITLE);
    return parseSpec(input, earlier);
  },
  describe: (spec) =>
    [
      { label: TITLE, value: `Of ${subjectOf(spec)}` },
      spec.model
        ? { label: 'Formula', value: fullFormula(spec.study) }
        : { label: 'Target', value: spec.study.target },
      { label: 'Thresholds', value: spec.thresholds?.join(', ') ?? '' },
      {
        label: 'By site',
        value: spec.leaveOut
          ? 'Each site that agrees is left out in turn, and its results are shown under its name'
          : '',
      },
    ].filter(({ value }) => value),
  columns: ({ study }) => usedColumns(study),
  needs: ({ study }) => regression.needs(study),
  inputs: inputsOf,
  extend: ({ model, study }, table) =>
    withInline(typeof model === 'object' ? withInputs(model, table) : table, study),
  computes: ({ model, study }) => typeof model !== 'string' || regression.computes!(study),
  use: intakeOf,

  catalogue: { validate: VALIDATION_SUMS },
  releases: ({ study, leaveOut }, peers) =>
    merged([
      ...(leaveOut
        ? regression.releases({ ...bare(study), effect: undefined, subgroups: undefined }, peers)
        : []),
      ...openingReleases(hasClasses(study) && study.positive.length === 0),
      ...declare(VALIDATION_SUMS, { isTimed: Boolean(study.event), leavesOut: Boolean(leaveOut) }),
    ]),
  run: async (spec, lane) => ({ shared: await runValidation(spec, lane) }),

  result: validationSchema,
  present: presentValidation,
  outline: ({ subject, rows, bySite }) => ({
    title: `Validation of ${subject}${bySite ? ', leaving out each site' : ''}`,
    rows,
  }),
  methods: methodsOf,
  inR: validationInR,
};
