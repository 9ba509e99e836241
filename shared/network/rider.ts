import type { Tree } from '#shared/graph/tree.ts';
import { addWords } from '#shared/masking/fixed-point.ts';

/** The words that pass between two neighbours: a masked share, or the total. */
export type Leg = 'sum' | 'total';

/** A masked sum that rides in the frames of rounds, one level of the tree a round, so that nobody waits for it. */
export class Rider {
  private rounds = 0;

  /** @param words this agent's masked share, which becomes the total */
  constructor(
    private readonly tree: Tree,
    private readonly self: number,
    readonly words: Uint32Array,
  ) {}

  /** After the same round at every agent. */
  get hasArrived(): boolean {
    return this.rounds >= this.tree.span;
  }

  /** What one agent sends another in this round, if anything. */
  leg(from: number, to: number): Leg | undefined {
    const { parents, levels, height, span } = this.tree;
    if (parents[from] === to) return this.rounds === height - levels[from] ? 'sum' : undefined;
    if (parents[to] === from) return this.rounds === span - height + levels[from] ? 'total' : undefined;
    return this.rounds === height && levels[from] + levels[to] === 0 ? 'sum' : undefined;
  }

  take(from: number, words: Uint32Array): void {
    if (this.leg(from, this.self) === 'sum') addWords(this.words, words);
    else this.words.set(words);
  }

  endRound(): void {
    this.rounds += 1;
  }
}
