import type { Network, Share } from './network.ts';

/** A network whose next sum carries some more shares, which thus cost no exchange. */
export class Carrier implements Network {
  readonly seat: Network['seat'];
  private carried?: Float64Array[];

  constructor(
    private readonly network: Network,
    private readonly topic: string,
    private readonly shares: readonly Share[],
  ) {
    this.seat = network.seat;
  }

  /** The totals of the carried shares. */
  get totals(): Float64Array[] {
    if (!this.carried) throw new TypeError(`No sum has carried the ${this.topic}`);
    return this.carried;
  }

  turn(): Promise<void> | undefined {
    return this.network.turn();
  }

  async sum(topic: string, shares: readonly Share[]): Promise<Float64Array[]> {
    if (this.carried) return this.network.sum(topic, shares);
    const totals = await this.network.sum(`${topic}, with ${this.topic}`, [...shares, ...this.shares]);
    this.carried = totals.splice(shares.length);
    return totals;
  }
}
