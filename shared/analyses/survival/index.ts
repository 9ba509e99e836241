import type { Analysis } from '#shared/analyses/analysis.ts';
import { refusePrivacy } from '#shared/analyses/options.ts';
import { withInline } from '#shared/cohort/inline.ts';
import { total } from '#shared/optim/vectors.ts';
import { openingReleases } from '#shared/release/declared/opening.ts';
import { declare } from '#shared/release/release.ts';
import { checkHeader, usedColumns } from '#shared/study/review.ts';
import { inputsBehind } from '#shared/study/formula.ts';
import { listed } from '#shared/wording.ts';
import { curvesInR } from './in-r.ts';
import { methodsOf, presentCurves } from './present.ts';
import { CURVE_SUMS } from './releases.ts';
import { curvesSchema, type Curves } from './result.ts';
import { intakeOf, runCurves } from './run.ts';
import { parseSpec, specSchema, studyOf, type CurvesSpec } from './spec.ts';

const TITLE = 'Survival curves';

const columnsOf = (spec: CurvesSpec): string[] => usedColumns(studyOf(spec));
const inputsOf = (spec: CurvesSpec): string[] => inputsBehind(studyOf(spec), columnsOf(spec));

export const survival: Analysis<CurvesSpec, Curves> = {
  title: TITLE,
  options: Object.keys(specSchema.entries),
  fields: [
    { key: 'formula', label: 'Formula', hint: 'As in Surv(time, status) ~ arm, or ~ 1 for one curve' },
    { key: 'times', label: 'Times', hint: 'At which to give the survival, with commas', kind: 'list' },
    { key: 'competing', label: 'Competing events', hint: 'Other values of the event’s column', kind: 'list' },
  ],
  draft(options, tables, safeguards) {
    const spec = survival.parse(options, safeguards, []);
    for (const table of tables) checkHeader(table, inputsOf(spec));
    return { spec, notices: [] };
  },
  optionsOf: (spec) => Object.fromEntries(Object.entries(spec).filter(([, { length }]) => length > 0)),
  parse(input, safeguards) {
    refusePrivacy(safeguards, 'A survival curve');
    return parseSpec(input);
  },
  describe: ({ formula, times, positive, competing }) =>
    [
      { label: TITLE, value: formula },
      { label: 'Events', value: listed(positive) },
      { label: 'Competing events', value: listed(competing) },
      { label: 'At the times', value: times.join(', ') },
    ].filter(({ value }) => value),
  columns: columnsOf,
  needs: columnsOf,
  inputs: inputsOf,
  extend: (spec, table) => withInline(table, studyOf(spec)),
  computes: (spec) => Boolean(studyOf(spec).inline?.length),
  use: (spec, table) => intakeOf(studyOf(spec), table),

  catalogue: { survival: CURVE_SUMS },
  releases(spec) {
    const { features, positive } = studyOf(spec);
    return [...openingReleases(features.length > 0 || positive.length === 0), ...declare(CURVE_SUMS, null)];
  },
  run: async (spec, lane) => ({ shared: await runCurves(spec, lane) }),

  result: curvesSchema,
  present: presentCurves,
  outline: ({ by, groups, competing }) => ({
    title: `${competing.length > 0 ? 'Cumulative incidence' : TITLE}${by ? ` by ${by}` : ''}`,
    rows: total(Object.values(groups).map(({ rows }) => rows)),
  }),
  methods: methodsOf,
  inR: curvesInR,
};
