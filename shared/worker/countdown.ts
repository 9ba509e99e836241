/** The rate is timed over stretches of at least this long, and is the median of the last few. */
const STRETCH_SECONDS = 0.2;
const STRETCHES = 7;
/** The weight of a new forecast beside the earlier ones. */
const TRUST = 0.2;

/** The time that the rounds still need. A pause spoils one stretch, which the median passes over. */
export class Countdown {
  private lastRound?: number;
  private mark?: { round: number; seconds: number };
  private readonly secondsPerRound: number[] = [];

  /** Takes a forecast of the run's last round. */
  expect(round: number, roundsLeft: number): void {
    const forecast = round + roundsLeft;
    const earlier = this.lastRound !== undefined && this.lastRound > round ? this.lastRound : forecast;
    this.lastRound = earlier + TRUST * (forecast - earlier);
  }

  /** Notes the time at which a round has ended. */
  tick(round: number, seconds: number): void {
    const { mark, secondsPerRound } = this;
    if (mark && seconds - mark.seconds < STRETCH_SECONDS) return;
    if (mark) secondsPerRound.push((seconds - mark.seconds) / (round - mark.round));
    if (secondsPerRound.length > STRETCHES) secondsPerRound.shift();
    this.mark = { round, seconds };
  }

  secondsLeft(round: number): number | undefined {
    const { lastRound, secondsPerRound } = this;
    if (lastRound === undefined || secondsPerRound.length < 2) return undefined;
    const median = secondsPerRound.toSorted((a, b) => a - b)[(secondsPerRound.length - 1) >> 1];
    return Math.max(0, lastRound - round) * median;
  }
}
