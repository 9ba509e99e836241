import * as v from 'valibot';
import { estimateSchema } from '#shared/model/estimate.ts';
import { finite, textSchema, upTo } from '#shared/schemas.ts';

const [text, withheld] = [textSchema(2_000), v.nullable(finite)];
const texts = upTo(1_000, text);

const groupSchema = v.object({
  rows: finite,
  events: withheld,
  personTime: withheld,
  /** At the times asked for. Null beyond the follow-up, or too near another time. */
  survival: upTo(100, withheld),
  /** Of the event at those times, if others compete with it. */
  incidence: v.optional(upTo(100, withheld)),
  /** Null where it is not reached. */
  median: v.object({ estimate: withheld, lower: withheld, upper: withheld }),
  points: upTo(
    1_000,
    v.object({
      time: finite,
      atRisk: finite,
      survival: estimateSchema,
      incidence: v.optional(estimateSchema),
    }),
  ),
});

export const curvesSchema = v.object({
  time: text,
  event: text,
  positive: texts,
  competing: texts,
  by: v.optional(text),
  /** In order, which the keys of `groups` lose if they are numbers. */
  levels: texts,
  times: upTo(100, finite),
  ticks: upTo(100, finite),
  sites: texts,
  minimum: finite,
  groups: v.record(text, groupSchema),
  logRank: v.optional(v.object({ chiSquared: finite, degreesOfFreedom: finite, pValue: finite })),
});

export type Curves = v.InferOutput<typeof curvesSchema>;
export type CurveGroup = v.InferOutput<typeof groupSchema>;
