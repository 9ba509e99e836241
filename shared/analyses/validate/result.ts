import * as v from 'valibot';
import { estimateSchema, waldSchema } from '#shared/model/estimate.ts';
import { finite, textSchema, upTo } from '#shared/schemas.ts';

const [text, number] = [textSchema(20_000), v.optional(finite)];

const scoresSchema = v.object({
  rows: finite,
  events: number,
  /** Means, over all rows and by rising prediction. Under Cox loss they are risks by the horizon. */
  expected: number,
  observed: number,
  groups: upTo(100, v.object({ rows: finite, expected: finite, observed: v.nullable(estimateSchema) })),
  auc: number,
  concordance: number,
  brier: number,
  rmse: number,
  /** The intercept is that with the slope held at 1. */
  calibration: v.optional(v.object({ intercept: number, slope: number })),
  /** That of the AUC is on the logit scale. */
  intervals: v.object({
    auc: v.optional(waldSchema),
    intercept: v.optional(waldSchema),
    slope: v.optional(waldSchema),
  }),
  /** At the thresholds asked for. Null where too few rows lie between two. */
  netBenefit: v.optional(upTo(50, v.nullable(finite))),
  decisionCurve: v.optional(upTo(200, v.object({ threshold: finite, netBenefit: finite }))),
});

const pooled = v.optional(v.object({ mean: waldSchema, prediction: v.optional(waldSchema) }));

export const validationSchema = v.object({
  ...v.partial(scoresSchema).entries,
  rows: finite,
  /** What was validated, in words. */
  subject: text,
  /** Whether the model was fitted in the same plan. */
  isOwn: v.boolean(),
  outcome: text,
  positive: v.optional(upTo(1_000, text)),
  thresholds: upTo(50, finite),
  horizon: number,
  sites: upTo(1_000, text),
  /** In the sites' order, each for the model fitted without that site. */
  bySite: v.optional(upTo(1_000, v.union([scoresSchema, v.object({ error: text })]))),
  /** Of those, by random effects. */
  summary: v.optional(v.object({ auc: pooled, intercept: pooled, slope: pooled })),
});

export type Scores = v.InferOutput<typeof scoresSchema>;
export type Validation = v.InferOutput<typeof validationSchema>;
