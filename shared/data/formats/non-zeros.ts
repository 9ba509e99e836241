import type { SparseCells } from '#shared/data/sparse.ts';
import { withMemory } from '#shared/memory.ts';

const BLOCK = 2 ** 16;

/** Takes a file's cells row by row, in blocks so that none is copied as they grow, and gives them by column. */
export class NonZeros {
  count = 0;
  private readonly blocks: { columns: Int32Array; values: Float64Array }[] = [];
  private readonly rowEnds: number[] = [];

  constructor(private readonly file: string) {}

  addRow(columns: readonly number[], values: readonly number[]): void {
    for (let k = 0; k < values.length; k++) {
      if (values[k] === 0) continue;
      const at = this.count++ % BLOCK;
      if (at === 0)
        withMemory(12 * this.count, this.file, () =>
          this.blocks.push({ columns: new Int32Array(BLOCK), values: new Float64Array(BLOCK) }),
        );
      const block = this.blocks[this.blocks.length - 1];
      block.columns[at] = columns[k];
      block.values[at] = values[k];
    }
    this.rowEnds.push(this.count);
  }

  /** It gives up its blocks. */
  byColumn(width: number): (column: number) => SparseCells {
    const { count, rowEnds } = this;
    const blocks = this.blocks.splice(0);
    const [rows, values] = withMemory(
      12 * count,
      this.file,
      () => [new Int32Array(count), new Float64Array(count)] as const,
    );
    const starts = new Int32Array(width + 1);
    for (let at = 0; at < count; at++) starts[blocks[Math.floor(at / BLOCK)].columns[at % BLOCK] + 1] += 1;
    for (let j = 0; j < width; j++) starts[j + 1] += starts[j];
    const next = starts.slice();
    for (let at = 0, row = 0; at < count; at++) {
      while (rowEnds[row] <= at) row++;
      const block = blocks[Math.floor(at / BLOCK)];
      const to = next[block.columns[at % BLOCK]]++;
      rows[to] = row;
      values[to] = block.values[at % BLOCK];
    }
    blocks.length = 0;
    return (j) => ({
      rows: rows.subarray(starts[j], starts[j + 1]),
      values: values.subarray(starts[j], starts[j + 1]),
    });
  }
}
