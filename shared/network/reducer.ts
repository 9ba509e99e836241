import { spanningTree, type Tree } from '#shared/graph/tree.ts';
import type { FrameKind } from '#shared/protocol/frame.ts';
import type { Seat } from './link.ts';
import type { Mailbox } from './mailbox.ts';

/** How to combine one value from each agent. `merge` may reuse its first argument; its order must not matter. */
export interface Reduction<T> {
  topic: string;
  up: FrameKind;
  down: FrameKind;
  merge(held: T, arrived: T): T;
  write(value: T): Uint8Array;
  read(payload: Uint8Array, complete: boolean): T;
  show(value: T, complete: boolean): unknown[];
}

/** Network-wide reductions over a spanning tree of the links. Every agent gets the same result. */
export class Reducer {
  readonly tree: Tree;
  /** The longest chain of messages at the end of the last reduction: the same number at every agent. */
  exchanges = 0;
  private readonly children: number[];

  constructor(
    private readonly mailbox: Mailbox,
    private readonly seat: Seat,
  ) {
    this.tree = spanningTree(seat.graph);
    this.children = [...this.tree.parents.keys()].filter((agent) => this.tree.parents[agent] === seat.self);
  }

  async reduce<T>(own: T, reduction: Reduction<T>): Promise<T> {
    const { mailbox, tree, children } = this;
    const { self } = this.seat;
    let held = own;
    const send = (recipients: readonly number[], complete: boolean): void => {
      if (recipients.length === 0) return;
      mailbox.send(recipients, {
        kind: complete ? reduction.down : reduction.up,
        topic: reduction.topic,
        payload: reduction.write(held),
        values: () => reduction.show(held, complete),
      });
    };
    const collect = async (senders: readonly number[]): Promise<void> => {
      for (const from of senders) {
        held = reduction.merge(
          held,
          await mailbox.receive(from, reduction.up, (bytes) => reduction.read(bytes, false)),
        );
      }
    };

    await collect(children);
    const parent = tree.parents[self];
    if (parent >= 0) {
      send([parent], false);
      held = await mailbox.receive(parent, reduction.down, (bytes) => reduction.read(bytes, true));
    } else if (tree.core.length > 1) {
      const others = tree.core.filter((agent) => agent !== self);
      send(others, false);
      // Counting the chain that this agent's own message ends gives the whole core one depth.
      mailbox.depth += 1;
      await collect(others);
    }
    send(children, true);
    this.exchanges = mailbox.depth - tree.levels[self] + tree.height;
    return held;
  }
}
