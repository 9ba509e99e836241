import { appendFileSync, writeFileSync } from 'node:fs';
import { seededRandom } from '#shared/random.ts';

export interface Shape {
  rows: number;
  columns: number;
  /** The cells of a row that are not 0. */
  filled: number;
}

const [BATCH, INFORMATIVE] = [1_000, 100];

/** Like counts of words: the first columns are the commonest, and a hundred of those bear on the label. */
export function writeSparseFile(path: string, { rows, columns, filled }: Shape, seed = 1): string {
  const random = seededRandom(seed);
  function line(): string {
    const indices = new Set<number>();
    while (indices.size < filled) indices.add(1 + Math.floor(columns * random() ** 3));
    const cells = [...indices]
      .sort((a, b) => a - b)
      .map((index) => [index, Number((0.5 + random()).toFixed(3))]);
    const margin = cells.reduce(
      (sum, [index, value]) => sum + (index <= INFORMATIVE ? (index % 2 ? value : -value) : 0),
      0,
    );
    return `${random() < 1 / (1 + Math.exp(-margin)) ? 1 : -1} ${cells.map((cell) => cell.join(':')).join(' ')}\n`;
  }
  writeFileSync(path, '');
  for (let row = 0; row < rows; row += BATCH)
    appendFileSync(path, Array.from({ length: Math.min(BATCH, rows - row) }, line).join(''));
  return path;
}
