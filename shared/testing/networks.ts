import type { Graph } from '#shared/graph/graph.ts';
import { EXACT_RELEASES, PRIVATE_RELEASES } from '#shared/analyses/regression/releases.ts';
import { memoryLinks, seatsOf } from '#shared/network/memory-links.ts';
import { MASK_KEYS } from '#shared/release/declared/opening.ts';
import { PlanGate } from '#shared/release/linked-gate.ts';
import { GUARDS, type Declared } from '#shared/release/release.ts';

export const TEST_SUM = { id: 'a test', form: 'masked', guard: GUARDS.consent, holds: '', shows: '' };

/** Each agent's gate on a graph, over in-memory links, with the keys agreed. By default it lets everything through. */
export async function gatesOn(graph: Graph, roundMasks = true, only?: Declared[]) {
  const links = memoryLinks(graph);
  const names = links.map((_, k) => `agent ${k}`);
  const all = [TEST_SUM, ...EXACT_RELEASES, ...PRIVATE_RELEASES];
  const declared = only ?? all.filter(({ form }) => form !== (roundMasks ? 'clear round' : 'round'));
  const gates = seatsOf(graph, names).map(async (seat, k) => {
    const whole = new PlanGate(seat, links[k], 1, { declared: [MASK_KEYS] });
    const gate = whole.gateOf(0, { declared }, whole.agreeOnKeys('a plan', 0));
    if (!only) for (const { guard } of declared) gate.pass(guard);
    await gate.open();
    return gate;
  });
  return Promise.all(gates);
}
