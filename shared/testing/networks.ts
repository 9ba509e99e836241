import type { Graph } from '#shared/graph/graph.ts';
import { memoryLinks, seatsOf } from '#shared/network/memory-links.ts';
import { MASK_KEYS } from '#shared/release/declared/opening.ts';
import { EXACT_RELEASES, PRIVATE_RELEASES } from '#shared/release/declared/study.ts';
import { LinkedGate } from '#shared/release/linked-gate.ts';
import { GUARDS, type Declared } from '#shared/release/release.ts';

export const TEST_SUM = { id: 'a test', form: 'masked', guard: GUARDS.consent, holds: '', shows: '' };

/** Each agent's gate on a graph, over in-memory links, with the keys agreed. By default it lets everything through. */
export async function gatesOn(graph: Graph, roundMasks = true, only?: Declared[]) {
  const links = memoryLinks(graph);
  const names = links.map((_, k) => `agent ${k}`);
  const declared = only ?? [MASK_KEYS, TEST_SUM, ...EXACT_RELEASES, ...PRIVATE_RELEASES];
  const gates = seatsOf(graph, names).map(async (seat, k) => {
    const gate = new LinkedGate({ seat, links: links[k], declared });
    if (!only) for (const { guard } of declared) gate.pass(guard);
    await gate.agree({ target: 'y', features: [], roundMasks }, { levels: [[]], highestIndex: 0 });
    return gate;
  });
  return Promise.all(gates);
}
