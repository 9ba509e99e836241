import type { Table } from '#shared/data/table.ts';
import { RelayedError, InputError } from '#shared/errors.ts';
import { isConnected, type Graph } from '#shared/graph/graph.ts';
import type { Demands } from '#shared/privacy/demands.ts';
import type { ReleasedRows } from '#shared/release/row-sets.ts';
import type { Study } from '#shared/study/study.ts';
import { runAgent } from './agent.ts';
import { studyOutcome, type AgentEvent, type Outcome, type PlanEvent, type PlanOutcome } from './events.ts';
import { memoryLinks, seatsOf, type Courier } from '#shared/network/memory-links.ts';
import { planOf, type Plan } from '#shared/plan/plan.ts';

export interface Federation {
  plan: Plan;
  keepsFlow?: boolean;
  shards: readonly Table[];
  graph: Graph;
  signal?: AbortSignal;
  turn?: (agent: number) => Promise<void> | undefined;
  isHurried?: (agent: number) => boolean;
  seesAllShards?: boolean;
  demands?: (agent: number) => Demands | undefined;
  released?: (agent: number) => readonly ReleasedRows[] | undefined;
  observe?: (agent: number, event: PlanEvent) => void;
  courier?: Courier;
}

/** A whole run in this process: one agent a shard, over in-memory links. A failure is told in the words of the agent that met it. */
export async function federatePlan({
  plan,
  keepsFlow,
  shards,
  graph,
  signal,
  turn,
  isHurried,
  seesAllShards,
  demands,
  released,
  observe,
  courier,
}: Federation): Promise<PlanOutcome[]> {
  if (graph.size !== shards.length || !isConnected(graph)) {
    throw new InputError('The graph must connect all agents, with one node for each shard.');
  }
  const links = memoryLinks(graph, courier);
  const seats = seatsOf(
    graph,
    shards.map(({ name }) => name),
  );
  // One signal for each agent, since Node takes many listeners on one for a leak. Safari 16 has no AbortSignal.any.
  const stoppers = seats.map(() => new AbortController());
  const stop = (): void => stoppers.forEach((stopper) => stopper.abort(signal?.reason));
  signal?.throwIfAborted();
  signal?.addEventListener('abort', stop);
  const runs = await Promise.allSettled(
    seats.map((seat, agent) =>
      runAgent({
        plan,
        keepsFlow,
        shard: shards[agent],
        seat,
        links: links[agent],
        signal: stoppers[agent].signal,
        turn: turn && (() => turn(agent)),
        isHurried: isHurried && (() => isHurried(agent)),
        seesAllShards,
        demands: demands?.(agent),
        released: released?.(agent),
        observe: observe && ((event) => observe(agent, event)),
      }),
    ),
  );
  signal?.removeEventListener('abort', stop);
  const failures = runs.flatMap((run): unknown[] => (run.status === 'rejected' ? [run.reason] : []));
  if (failures.length > 0) throw failures.find((error) => !(error instanceof RelayedError)) ?? failures[0];
  return runs.flatMap((run) => (run.status === 'fulfilled' ? [run.value] : []));
}

export interface StudyFederation extends Omit<Federation, 'plan' | 'observe'> {
  study: Study;
  observe?: (agent: number, event: AgentEvent) => void;
}

/** The same for a plan of one study. */
export async function federate({ study, observe, ...rest }: StudyFederation): Promise<Outcome[]> {
  const outcomes = await federatePlan({
    ...rest,
    plan: planOf(study),
    observe: (agent, event) => event.type !== 'ended' && observe?.(agent, event),
  });
  return outcomes.map(studyOutcome);
}
