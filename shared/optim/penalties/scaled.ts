import type { Penalty, Side } from './penalty.ts';

/** A penalty times a strength. */
export class Scaled implements Penalty {
  constructor(
    private readonly inner: Penalty,
    private readonly strength: number,
  ) {}

  value(j: number, w: number): number {
    return this.strength * this.inner.value(j, w);
  }

  prox(j: number, z: number, step: number): number {
    return this.inner.prox(j, z, this.strength * step);
  }

  slope(j: number, w: number, side: Side): number {
    return this.strength * this.inner.slope(j, w, side);
  }

  kink(j: number, w: number, side: Side): number {
    return this.inner.kink(j, w, side);
  }
}
