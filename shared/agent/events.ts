import type { AgentEvent } from '#shared/analyses/events.ts';
import type { Outcome } from '#shared/analyses/regression/outcome.ts';
import type { Model } from '#shared/model/model.ts';
import type { PlanRecord } from '#shared/plan/record.ts';

export type { AgentEvent, Checkpoint, Observer, Phase } from '#shared/analyses/events.ts';
export type { Outcome };

/** `analysis` is its place in the plan, and absent for what concerns the whole plan. */
export type PlanEvent = (AgentEvent | { type: 'ended'; hasFailed: boolean }) & { analysis?: number };

export interface PlanOutcome {
  record: PlanRecord;
  /** By analysis: what it told this site alone. Of one that failed, that is its `remedies`. */
  own: Record<string, unknown>;
}

/** Of a plan whose first analysis is a regression, and has a result. */
export function studyOutcome({ record, own }: PlanOutcome): Outcome {
  const [{ name }] = record.plan.analyses;
  return { model: record.results[name] as Model, ...Object(own[name]) };
}
