// Table 1, as the model file holds it. Null is a figure that is withheld.
import * as v from 'valibot';
import { finite, textSchema, upTo } from '#shared/schemas.ts';
import { MAX_LEVELS } from '#shared/study/study.ts';

export const MAX_DESCRIBED = 500;

const text = textSchema(20_000);
const guarded = v.nullable(finite);
/** For all the rows used, and then for each group. */
const byColumn = <I, O>(item: v.GenericSchema<I, O>): v.GenericSchema<I[], O[]> => upTo(MAX_LEVELS + 1, item);

const summary = v.object({
  mean: finite,
  /** With the divisor n − 1. Null for a single value. */
  deviation: guarded,
  quartiles: v.nullable(v.tuple([finite, finite, finite])),
});
const level = v.object({
  level: text,
  counts: byColumn(guarded),
  /** Weighted, from 0 to 1. */
  shares: v.optional(byColumn(guarded)),
});
const common = {
  name: text,
  label: v.optional(text),
  /** Cells, among the rows read. */
  missing: guarded,
  /** The absolute standardised difference; among several groups, its mean over the pairs. */
  difference: v.optional(finite),
};
const variable = v.variant('type', [
  v.object({ ...common, type: v.literal('numeric'), summaries: byColumn(v.nullable(summary)) }),
  v.object({
    ...common,
    type: v.literal('categorical'),
    levels: upTo(MAX_LEVELS, level),
  }),
]);

export const descriptionSchema = v.pipe(
  v.object({
    /** Counts below this, but for 0, are withheld. */
    minimum: finite,
    rows: v.object({
      read: guarded,
      dropped: guarded,
      heldOut: v.optional(guarded),
      used: finite,
      events: v.optional(guarded),
    }),
    /** The column whose levels are the groups, in a table that is an analysis of its own. */
    by: v.optional(text),
    /** The column that weights means, deviations, shares and differences. Counts are still of rows. */
    weights: v.optional(text),
    /** The study has weights, which the table passes over but for dropping rows of weight 0. */
    hasWeights: v.optional(v.boolean()),
    /** None for a numeric target, and null if one has too few rows. */
    groups: v.nullable(upTo(MAX_LEVELS, v.object({ label: text, rows: finite }))),
    variables: upTo(MAX_DESCRIBED, variable),
    /** Columns beyond `MAX_DESCRIBED`. */
    omitted: finite,
  }),
  v.check(({ groups, variables }) =>
    variables
      .flatMap((each): unknown[][] =>
        each.type === 'numeric'
          ? [each.summaries]
          : each.levels.flatMap(({ counts, shares }) => [counts, shares ?? counts]),
      )
      .every(({ length }) => length === 1 + (groups?.length ?? 0)),
  ),
);

export type Description = v.InferOutput<typeof descriptionSchema>;
export type Described = Description['variables'][number];
export type Summary = v.InferOutput<typeof summary>;
