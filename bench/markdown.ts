type Cell = string | number;

/** Three significant digits, or all of a whole number's. */
export function figure(value: number): string {
  if (value !== 0 && Math.abs(value) < 1e-4) return value.toExponential(1);
  const isWhole = Number.isInteger(value) || Math.abs(value) >= 100;
  return value.toLocaleString(
    'en-US',
    isWhole ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}

/** A table with its first column to the left and the others to the right. */
export function table(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const lines = [header, ...rows].map((row) =>
    row.map((cell) => (typeof cell === 'number' ? figure(cell) : cell)),
  );
  const widths = header.map((_, j) => Math.max(3, ...lines.map((line) => line[j].length)));
  const rule = widths.map((width, j) => (j === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`));
  return lines
    .toSpliced(1, 0, rule)
    .map((line) => line.map((cell, j) => (j === 0 ? cell.padEnd(widths[j]) : cell.padStart(widths[j]))))
    .map((line) => `| ${line.join(' | ')} |`)
    .join('\n');
}

export function verdict(target: string, isMet: boolean): string {
  return `Target: ${target}. ${isMet ? 'Met.' : '**Missed.**'}`;
}
