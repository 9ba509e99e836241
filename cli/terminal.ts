const REDRAW_MS = 100;

/** Text from files and peers must not be able to move the cursor or recolour a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

/** A line on standard error that rewrites itself. It shows on a terminal only. */
export class ProgressLine {
  private drawn = -Infinity;

  show(text: () => string): void {
    if (!process.stderr.isTTY || performance.now() - this.drawn < REDRAW_MS) return;
    this.drawn = performance.now();
    process.stderr.write(`\r\x1b[K${printable(text()).slice(0, (process.stderr.columns || 80) - 1)}`);
  }

  clear(): void {
    if (this.drawn > -Infinity) process.stderr.write('\r\x1b[K');
    this.drawn = -Infinity;
  }
}

export function warn(message: string, label = 'warning'): void {
  console.error(`${label}: ${printable(message)}`);
}
