// A whole kind of analysis, as docs/contributing.md describes it: the pooled mean of a column.
import * as v from 'valibot';
import type { Analysis } from '#shared/analyses/analysis.ts';
import { parseOptions, refusePrivacy } from '#shared/analyses/options.ts';
import { intakeFor } from '#shared/analyses/use.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { shareOf } from '#shared/network/shares.ts';
import { pick, total } from '#shared/optim/vectors.ts';
import { rString } from '#shared/record/r-text.ts';
import { openingReleases } from '#shared/release/declared/opening.ts';
import { declare, GUARDS, type Release } from '#shared/release/release.ts';
import { columnFinder, numbersOf } from '#shared/study/columns.ts';

const specSchema = v.object({ column: v.string() });
const resultSchema = v.object({ rows: v.number(), mean: v.number() });

const COLUMN_SUM: Release<unknown> = {
  id: 'the sum of a column',
  form: 'masked',
  guard: GUARDS.termCounts,
  holds: 'Your rows, and the sum of one column.',
};

export const mean: Analysis<v.InferOutput<typeof specSchema>, v.InferOutput<typeof resultSchema>> = {
  title: 'A mean',
  options: ['column'],
  parse(input, safeguards) {
    refusePrivacy(safeguards, mean.title);
    return parseOptions(specSchema, input);
  },
  describe: ({ column }) => [{ label: 'Mean of', value: column }],
  columns: ({ column }) => [column],
  needs: ({ column }) => [column],

  catalogue: { mean: [COLUMN_SUM] },
  releases: () => [...openingReleases(false), ...declare([COLUMN_SUM], null)],
  async run(spec, { gate, table, count }) {
    const use = intakeFor(mean, spec, table);
    const values = pick(numbersOf(table, columnFinder(table)(spec.column)).values, use.rows);
    await count(use, [{ columns: [spec.column], at: (place) => values[place] }]);
    const [[rows, sum]] = await gate.sum(COLUMN_SUM, [shareOf(gate, [values.length, total(values)], WIDE)]);
    return { shared: { rows, mean: sum / rows } };
  },

  result: resultSchema,
  present: (result) => [{ kind: 'facts', facts: [['Mean', result.mean.toPrecision(4)]] }],
  methods: () => 'The mean is of the rows that have the cell.',
  inR: ({ column }) => `mean(d[[${rString(column)}]], na.rm = TRUE)`,
};
