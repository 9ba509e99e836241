import { newKeyPair } from '#ciphers';
import type { Graph } from '#shared/graph/graph.ts';
import { Masks } from '#shared/masking/masks.ts';
import { Mailbox } from '#shared/network/mailbox.ts';
import { memoryLinks, seatsOf } from '#shared/network/memory-links.ts';
import { LinkedNetwork } from '#shared/network/network.ts';
import { Reducer } from '#shared/network/reducer.ts';
import { roundGroups } from '#shared/network/round-codecs.ts';

/** Each agent's network on a graph, over in-memory links, with the keys already agreed. */
export async function networksOn(graph: Graph, masksRounds = true) {
  const links = memoryLinks(graph);
  const keys = await Promise.all(links.map(newKeyPair));
  const names = links.map((_, k) => `agent ${k}`);
  const networks = seatsOf(graph, names).map(async (seat, k) => {
    const mailbox = new Mailbox(seat, links[k], () => {});
    const masks = new Masks(
      k,
      keys[k],
      keys.map(({ publicKey }) => publicKey),
      names,
    );
    await masks.meet(roundGroups(seat));
    return new LinkedNetwork(seat, mailbox, new Reducer(mailbox, seat), masks, masksRounds);
  });
  return Promise.all(networks);
}
