/** Beyond this the answer is "never". */
const MOST_STRETCHES = 10_000;

/** Follows a quantity that should fall by a steady factor a round. It takes no logarithm, so all engines agree. */
export class Forecast {
  /** The least value so far, by round: inertia makes the values themselves swing. */
  private readonly record: { round: number; least: number }[] = [];

  get least(): number {
    return this.record.at(-1)?.least ?? Infinity;
  }

  note(round: number, value: number): void {
    this.record.push({ round, least: Math.min(this.least, value) });
  }

  /** The rounds in which it falls by this factor, at the rate of the later half of the run; undefined at first. */
  roundsToFall(factor: number): number | undefined {
    const { record } = this;
    if (record.length < 4) return undefined;
    const [then, now] = [record[record.length >> 1], record[record.length - 1]];
    // A stretch is an eighth of that time.
    const gain = Math.sqrt(Math.sqrt(Math.sqrt(then.least / now.least)));
    let stretches = 0;
    for (let left = factor; left > 1; left /= gain) if (++stretches > MOST_STRETCHES) return Infinity;
    return Math.ceil((stretches * (now.round - then.round)) / 8);
  }
}
