import { neighboursOf, type Graph } from '#shared/graph/graph.ts';
import { spectrumOf } from '#shared/graph/spectrum.ts';
import { metropolisWeights } from '#shared/graph/weights.ts';
import type { Link, Seat } from './link.ts';

/** Decides the fate of each frame: deliver it now, later (in order for each link), changed, or never. */
export type Courier = (
  frame: Uint8Array,
  from: number,
  to: number,
  deliver: (frame: Uint8Array) => void,
) => void;

const atOnce: Courier = (frame, _from, _to, deliver) => deliver(frame);

class Receiver {
  private early: Uint8Array[] = [];
  private receive = (frame: Uint8Array): void => void this.early.push(frame);

  deliver = (frame: Uint8Array): void => this.receive(frame);

  listen = (receive: (frame: Uint8Array) => void): void => {
    this.receive = receive;
    for (const frame of this.early.splice(0)) receive(frame);
  };
}

/** For each agent of a graph, in-memory links to its neighbours. */
export function memoryLinks(graph: Graph, courier: Courier = atOnce): Map<number, Link>[] {
  const receivers = neighboursOf(graph).map((own) => new Map(own.map((peer) => [peer, new Receiver()])));
  return receivers.map((own, self) => {
    const links = new Map<number, Link>();
    for (const [peer, { listen }] of own) {
      const { deliver } = receivers[peer].get(self) as Receiver;
      links.set(peer, { listen, send: (frame) => courier(frame, self, peer, deliver) });
    }
    return links;
  });
}

/** What the signaling server would assign to each agent. */
export function seatsOf(graph: Graph, names: readonly string[], epoch = 1): Seat[] {
  const spectrum = spectrumOf(graph);
  return metropolisWeights(graph).map((weights, self) => ({ epoch, self, names, graph, weights, spectrum }));
}
