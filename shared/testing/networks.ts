import { newKeyPair } from '#ciphers';
import type { Graph } from '#shared/graph/graph.ts';
import { Masks } from '#shared/masking/masks.ts';
import { Mailbox } from '#shared/network/mailbox.ts';
import { memoryLinks, seatsOf } from '#shared/network/memory-links.ts';
import { LinkedNetwork } from '#shared/network/network.ts';
import { Reducer } from '#shared/network/reducer.ts';

/** Each agent's network on a graph, over in-memory links, with the keys already agreed. */
export function networksOn(graph: Graph, masksRounds = true) {
  const links = memoryLinks(graph);
  const keys = links.map(newKeyPair);
  const names = links.map((_, k) => `agent ${k}`);
  return seatsOf(graph, names).map((seat, k) => {
    const mailbox = new Mailbox(seat, links[k], () => {});
    const masks = new Masks(
      k,
      keys[k],
      keys.map(({ publicKey }) => publicKey),
      names,
    );
    return new LinkedNetwork(seat, mailbox, new Reducer(mailbox, seat), masks, masksRounds);
  });
}
