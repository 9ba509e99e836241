import * as v from 'valibot';
import { finite, hexSchema, textSchema, upTo } from '#shared/schemas.ts';
import { planSchema } from './plan.ts';

const text = textSchema(20_000);
/** Null where a count is withheld, or under differential privacy never summed. */
const rows = v.nullable(finite);

export const recordSchema = v.object({
  format: v.literal(1, 'is from a later version of p2d2: please update'),
  title: v.optional(text),
  /** When the run began, by the latest of the sites' clocks, in ISO 8601. */
  date: text,
  /** Of p2d2. */
  version: text,
  sites: upTo(1_000, text),
  /** Whether every analysis has a result, and every fit reached its optimum. */
  converged: v.boolean(),
  exchanges: finite,
  /** The rows read, then those left after each step of `include`. */
  flow: upTo(1_000, v.object({ step: text, rows })),
  /** Under `sameRows`: those of the last step that are complete for every analysis. */
  completeRows: v.optional(rows),
  /** By analysis: its result, as its kind's schema has it, or a `Failure`. */
  results: v.custom<Record<string, unknown>>(
    (results) => results instanceof Object && !Array.isArray(results),
  ),
  /** Of the plan as a whole. Each result has its own. */
  warnings: upTo(1_000, text),
  plan: planSchema,
  /** The identity key of a host without rows, which the sites agreed to give the record to. */
  coordinator: v.optional(hexSchema(32)),
  /** From a room: each site's identity key, and its signature unless that did not arrive or is of another record. */
  signatures: v.optional(upTo(1_000, v.object({ key: hexSchema(32), signature: v.nullable(hexSchema(64)) }))),
});

/** All that a run found. Every site holds the same. */
export type PlanRecord = v.InferOutput<typeof recordSchema>;

/** In place of a result. */
export interface Failure {
  error: string;
}

export const isFailure = (result: unknown): result is Failure => typeof Object(result).error === 'string';
