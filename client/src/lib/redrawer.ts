/** However busy the device, a screen is no staler than this. */
const LONGEST_REST_MS = 600;
const REST_PER_WAIT = 10;

/** Draws at most once a frame. Frames that come late are a sign of load, and then it rests between them. */
export class Redrawer {
  #isDue = false;
  #restUntil = 0;

  constructor(private readonly draw: () => void) {}

  /** @param canWait whether the processor has better things to do */
  request(canWait: boolean): void {
    // A hidden tab gets no frames.
    if (document.hidden) return this.draw();
    if (this.#isDue) return;
    this.#isDue = true;
    if (canWait) setTimeout(() => this.#drawInFrame(), this.#restUntil - performance.now());
    else this.#drawInFrame();
  }

  #drawInFrame(): void {
    const askedAt = performance.now();
    requestAnimationFrame(() => {
      this.#isDue = false;
      this.draw();
      // The timer runs once the frame is painted.
      setTimeout(() => {
        const now = performance.now();
        this.#restUntil = now + Math.min(LONGEST_REST_MS, REST_PER_WAIT * (now - askedAt));
      });
    });
  }
}
