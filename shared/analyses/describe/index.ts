import type { Analysis } from '#shared/analyses/analysis.ts';
import { parseOptions, refusePrivacy } from '#shared/analyses/options.ts';
import { descriptionSchema, type Description } from '#shared/model/description.ts';
import { openingReleases } from '#shared/release/declared/opening.ts';
import { declare } from '#shared/release/release.ts';
import { present } from '#shared/wording.ts';
import { tableOneInR } from './in-r.ts';
import { outlineOf, presentDescription } from './present.ts';
import { TABLE_ONE_SUMS } from './releases.ts';
import { cellsOf, columnsOf, needsOf, runTableOne } from './run.ts';
import { draftSpec, OPTION_NAMES, specSchema, type TableOneSpec } from './spec.ts';

const TITLE = 'Table 1';

export const describe: Analysis<TableOneSpec, Description> = {
  title: TITLE,
  options: OPTION_NAMES,
  draft(given, tables, safeguards) {
    refusePrivacy(safeguards, TITLE);
    const { options, notices } = draftSpec(given, tables);
    return { spec: describe.parse(options, safeguards, []), notices };
  },
  optionsOf: ({ by, columns, categorical, weights }) => ({
    ...(by !== null && { by }),
    columns,
    ...(categorical.length > 0 && { categorical }),
    ...(weights !== null && { weights }),
  }),
  parse(input, safeguards) {
    refusePrivacy(safeguards, TITLE);
    const spec = parseOptions(specSchema, { ...Object(input), minCount: safeguards.minCount });
    return { ...spec, categorical: spec.columns.filter((name) => spec.categorical.includes(name)) };
  },
  describe: ({ by, columns, categorical, weights }) => [
    { label: TITLE, value: by === null ? 'Of all rows together' : `By "${by}"` },
    {
      label: 'Columns',
      value: columns.map((name) => (categorical.includes(name) ? `${name} (categories)` : name)).join(', '),
    },
    ...(weights === null ? [] : [{ label: 'Weights', value: weights }]),
  ],
  columns: columnsOf,
  needs: needsOf,
  use: cellsOf,

  catalogue: { describe: TABLE_ONE_SUMS },
  releases: ({ by, categorical, weights, minCount }) => [
    ...openingReleases(by !== null || categorical.length > 0),
    ...declare(TABLE_ONE_SUMS, { study: { minCount }, isWeighted: weights !== null }),
  ],
  run: async (spec, lane) => ({ shared: await runTableOne(spec, lane) }),

  result: descriptionSchema,
  present: presentDescription,
  outline: outlineOf,
  methods: ({ by, weights, minimum }) =>
    present([
      `The rows were described${by ? ` by "${by}"` : ''} with counts and percentages, and with means${weights ? ' and standard deviations' : ', standard deviations and quartiles'}, each over the rows that have the cell.`,
      weights && `Percentages, means and deviations were weighted by "${weights}".`,
      by && 'Groups were compared by standardised differences.',
      minimum > 1 && `Figures that rest on fewer than ${minimum} rows were withheld.`,
    ]).join(' '),
  inR: tableOneInR,
};
