/** However busy the device, a screen is no staler than this. */
const LONGEST_REST_MS = 5_000;
const REST_PER_WAIT = 20;
/** Short enough for a tab to be fresh when it is shown again. */
const HIDDEN_REST_MS = 1_000;
const LONGEST_HOLD_MS = 2_500;

/** Draws at most once a frame. Frames that come late are a sign of load, and then it rests between them. */
export class Redrawer {
  #isFrameAsked = false;
  #rest?: ReturnType<typeof setTimeout>;
  #restUntil = 0;
  #hold?: { isOver: boolean; timer: ReturnType<typeof setTimeout> };

  constructor(private readonly draw: () => void) {}

  /** @param canWait whether the processor has better things to do; if not, a rest is cut short */
  request(canWait: boolean): void {
    if (!canWait) this.#drawSoon();
    else if (document.hidden || !this.#isFrameAsked) this.#rest ??= this.#afterRest();
  }

  /** While there is a reason to, draws nothing at all, unless that lasts long. */
  holdWhile(hasReason: boolean): void {
    if (hasReason === Boolean(this.#hold)) return;
    const end = (): void => {
      if (!this.#hold || this.#hold.isOver) return;
      clearTimeout(this.#hold.timer);
      this.#hold.isOver = true;
      this.#drawSoon();
    };
    end();
    this.#hold = hasReason ? { isOver: false, timer: setTimeout(end, LONGEST_HOLD_MS) } : undefined;
  }

  /** A rest grows once the frame has been painted, which may be after its timer was set. */
  #afterRest(): ReturnType<typeof setTimeout> {
    const until = this.#restUntil;
    return setTimeout(() => {
      if (this.#restUntil > until) this.#rest = this.#afterRest();
      else this.#drawSoon();
    }, until - performance.now());
  }

  #drawSoon(): void {
    clearTimeout(this.#rest);
    this.#rest = undefined;
    if (this.#hold?.isOver === false) return;
    const askedAt = performance.now();
    // A hidden tab gets no frames.
    if (document.hidden) {
      this.#restUntil = askedAt + HIDDEN_REST_MS;
      return this.draw();
    }
    if (this.#isFrameAsked) return;
    this.#isFrameAsked = true;
    const rest = (): void => {
      const now = performance.now();
      this.#restUntil = now + Math.min(LONGEST_REST_MS, REST_PER_WAIT * (now - askedAt));
    };
    requestAnimationFrame(() => {
      this.#isFrameAsked = false;
      this.draw();
      rest();
      // The timer runs once the frame is painted. On a busy device, other requests come first.
      setTimeout(rest);
    });
  }
}
