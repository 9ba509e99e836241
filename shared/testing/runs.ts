import type { Table } from '#shared/data/table.ts';
import { federate, type StudyFederation } from '#shared/agent/federate.ts';
import { buildTopology, type TopologyName } from '#shared/graph/topologies.ts';
import { draftStudy, type StudyOptions } from '#shared/study/draft.ts';
import { ownLevelsRule } from '#shared/privacy/demands.ts';

export type RunOptions = Partial<StudyOptions> & { topology?: TopologyName } & Pick<
    StudyFederation,
    'observe' | 'courier' | 'signal' | 'turn' | 'isHurried' | 'demands' | 'released'
  >;

/** A federation over in-memory links, with the target `y` unless the options name another. */
export function runOn(shards: Table[], options: RunOptions = {}) {
  const { topology = 'auto', observe, courier, signal, turn, isHurried, demands, released } = options;
  const { study } = draftStudy({ target: 'y', ...options }, shards);
  return federate({
    study,
    shards,
    graph: buildTopology(topology, shards.length, options.seed),
    observe,
    courier,
    signal,
    turn,
    isHurried,
    // A site's own check comes first, and would hide what most tests are after.
    demands: (agent) => ({
      loneRows: 'allow',
      ownLevels: ownLevelsRule(study, demands?.(agent)),
      ...demands?.(agent),
    }),
    released,
  });
}

export const modelOn = async (shards: Table[], options?: RunOptions) =>
  (await runOn(shards, options))[0].model;

export interface Message {
  from: number;
  to: number;
  kind: string;
  topic: string;
  values: unknown[];
  wire?: number[];
}

/** A run with every message that it sent. */
export async function transcriptOn(shards: Table[], options: RunOptions = {}) {
  const messages: Message[] = [];
  const model = await modelOn(shards, {
    ...options,
    observe(from, event) {
      if (event.type === 'sent')
        messages.push({
          from,
          to: event.to,
          kind: event.kind,
          topic: event.topic,
          values: event.values(),
          wire: event.wire?.(),
        });
    },
  });
  return { model, messages };
}
