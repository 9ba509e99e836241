import { printable } from '#shared/record/terminal.ts';

export { printable };

const REDRAW_MS = 100;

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

/** Passes each message on the first time only. */
export function onceEach(tell?: (message: string) => void): (message: string) => void {
  const told = new Set<string>();
  return (message) => {
    if (!told.has(message)) tell?.(message);
    told.add(message);
  };
}
