import type { Table } from '#shared/data/table.ts';
import type { Study } from '#shared/study/study.ts';
import type { Checkpoint, Outcome } from './events.ts';
import { runExactStudy } from './exact-study.ts';
import type { Link, Seat } from '#shared/network/link.ts';
import { releasesOf } from '#shared/release/declared/study.ts';
import { LinkedGate } from '#shared/release/linked-gate.ts';
import { runPrivateStudy } from './private-study.ts';
import type { Observer } from './events.ts';
import { Epoch, type Supervision } from './epoch.ts';

export interface AgentTask extends Supervision {
  study: Study;
  shard: Table;
  seat: Seat;
  /** One for each neighbour, by its index. */
  links: ReadonlyMap<number, Link>;
  /** The last agreed model of an earlier epoch. Nothing else is carried over: that would converge wrongly. */
  start?: Checkpoint;
  signal?: AbortSignal;
  observe?: Observer;
}

/** One agent's part in one epoch. A tab, a headless peer, `fit` and the Lab all run this. */
export async function runAgent(task: AgentTask): Promise<Outcome> {
  const { study, shard, seat, links, start, signal, observe = () => {} } = task;
  signal?.throwIfAborted();
  const declared = releasesOf(study, seat.graph.size);
  const gate = new LinkedGate({ seat, links, declared, observe, turn: task.turn });
  const stop = (): void => gate.close(signal?.reason);
  signal?.addEventListener('abort', stop);
  try {
    const epoch = new Epoch(gate, observe, task);
    const outcome = await (study.privacy
      ? runPrivateStudy(epoch, study, study.privacy, shard)
      : runExactStudy(epoch, study, shard, start));
    gate.close(new Error('The epoch is over.'));
    return outcome;
  } catch (error) {
    gate.fail(error);
    throw error;
  } finally {
    signal?.removeEventListener('abort', stop);
  }
}
