// Writes the kinds of sas7bdat that haven cannot. haven 2.5.1 reads them all alike, if no row is deleted.
export interface SasLayout {
  word: 4 | 8;
  isLittle: boolean;
  packing?: 'runs' | 'ross';
  isDeleted?: (row: number) => boolean;
  pageSize?: number;
}

export interface SasColumn {
  name: string;
  width: number;
  cells: ArrayLike<number> | string[];
}

function runAt(row: Buffer, at: number, most: number): number {
  let run = 1;
  while (run < most && row[at + run] === row[at]) run++;
  return run;
}

function packRuns(row: Buffer): Buffer {
  const packed: number[] = [];
  for (let at = 0, size; at < row.length; at += size) {
    size = runAt(row, at, 4_000);
    const filler = [64, 32, 0].indexOf(row[at]);
    if (size > 17 && filler >= 0) packed.push(0x50 + 16 * filler + ((size - 17) >> 8), size - 17);
    else if (size > 17) packed.push(0x40 + ((size - 18) >> 8), size - 18, row[at]);
    else if (size > 2)
      packed.push(...(filler < 0 ? [0xc0 + size - 3, row[at]] : [0xd0 + 16 * filler + size - 2]));
    else {
      while (at + size < row.length && size < 300 && runAt(row, at + size, 3) < 3) size++;
      packed.push(...(size > 64 ? [0, size - 64] : [0x80 + size - 1]), ...row.subarray(at, at + size));
    }
  }
  return Buffer.from(packed);
}

function packRoss(row: Buffer): Buffer {
  const packed: number[] = [];
  for (let at = 0, item = 0, bits = 0, size; at < row.length; at += size, item++) {
    if (item % 16 === 0) bits = packed.push(0, 0) - 2;
    size = runAt(row, at, 4_000);
    // Repeats are sought 18 bytes back only.
    let repeat = 0;
    while (at >= 18 && repeat < 18 && row[at + repeat] === row[at + repeat - 18]) repeat++;
    if (size > 18) packed.push(0x10 + ((size - 19) & 15), (size - 19) >> 4, row[at]);
    else if (size > 2) packed.push(size - 3, row[at]);
    else if ((size = repeat) > 2) packed.push(...(size > 15 ? [0x2f, 0, size - 16] : [16 * size + 15, 0]));
    else packed.push(row[at + (size = 1) - 1]);
    if (size > 1) packed[bits + ((item % 16) >> 3)] |= 0x80 >> (item % 8);
  }
  return Buffer.from(packed);
}

export function writeSas(columns: SasColumn[], layout: SasLayout): Buffer {
  const { word, isLittle, packing, isDeleted, pageSize = 2_048 } = layout;
  const put = (bytes: Buffer, ...numbers: [at: number, size: number, value: number][]): Buffer => {
    for (const [at, size, value] of numbers) {
      for (let place = 0; place < size; place++)
        bytes[at + (isLittle ? place : size - 1 - place)] = Math.floor(value / 256 ** place);
    }
    return bytes;
  };
  const subheader = (signature: number, size: number): Buffer =>
    put(Buffer.alloc(size), [0, signature < 0 ? word : 4, signature]);
  const cellOf = ({ width, cells }: SasColumn, row: number): Buffer => {
    const [cell, bytes] = [cells[row], Buffer.alloc(Math.max(8, width), ' ')];
    if (typeof cell === 'string') bytes.write(cell, 'latin1');
    else bytes.writeDoubleBE(cell);
    return typeof cell === 'number' && isLittle
      ? bytes.subarray(0, width).reverse()
      : bytes.subarray(0, width);
  };
  const rows = columns[0].cells.length;
  const rowLength = columns.reduce((sum, { width }) => sum + width, 0);
  const deleted = isDeleted ? Array.from({ length: rows }, (_, row) => row).filter(isDeleted).length : 0;
  const sizes = subheader(0xf7f7f7f7, word === 8 ? 808 : 480);
  put(sizes, [5 * word, word, rowLength], [6 * word, word, rows], [7 * word, word, deleted]);
  const listOf = (signature: number, entry: number): Buffer => {
    const size = 2 * word + 12 + entry * columns.length;
    return put(subheader(signature, size), [word, 2, size - 4 - 2 * word]);
  };
  const text = put(subheader(-3, word + 36 + 8 * columns.length), [word, 2, 32 + 8 * columns.length - word]);
  if (packing) {
    text.write(packing === 'runs' ? 'SASYZCRL' : 'SASYZCR2', word + 12);
    put(sizes, [sizes.length - 116, 2, 12], [sizes.length - 114, 2, 8]);
  }
  const [names, places] = [listOf(-1, 8), listOf(-4, word + 8)];
  columns.reduce((offset, { name, width, cells }, index) => {
    text.write(name, word + 28 + 8 * index);
    put(names, [word + 10 + 8 * index, 2, 28 + 8 * index], [word + 12 + 8 * index, 2, name.length]);
    const at = (word + 8) * (index + 1);
    put(
      places,
      [at, word, offset],
      [at + word, 4, width],
      [at + word + 6, 1, typeof cells[0] === 'string' ? 2 : 1],
    );
    return offset + width;
  }, 0);
  const count = put(subheader(0xf6f6f6f6, 3 * word), [word, word, columns.length]);
  const dictionary = [
    sizes,
    count,
    text,
    names,
    places,
    ...columns.map(() => subheader(-1_026, 3 * word + 40)),
  ];

  const pages: Buffer[] = [];
  for (let row = 0; row < rows;) {
    const page = Buffer.alloc(pageSize);
    let [front, back, pointers, records] = [4 * word + 8, pageSize, 0, 0];
    const point = (bytes: Buffer, state: number, type: number): void => {
      bytes.copy(page, (back -= bytes.length));
      put(page, [front, word, back], [front + word, word, bytes.length]).set([state, type], front + 2 * word);
      [front, pointers] = [front + 3 * word, pointers + 1];
    };
    const fixed = pages.length > 0 ? [] : dictionary;
    const fitting = (start: number): number => Math.floor((back - start - 8) / (rowLength + 1 / 8));
    const rowAt = (index: number): Buffer => Buffer.concat(columns.map((column) => cellOf(column, index)));
    for (const bytes of fixed) point(bytes, 0, 0);
    for (; packing && row < rows && front + 3 * word + rowLength < back; row++) {
      const plain = rowAt(row);
      const packed = (packing === 'runs' ? packRuns : packRoss)(plain);
      const isShorter = packed.length < rowLength;
      point(isShorter ? packed : plain, isDeleted?.(row) ? 5 : isShorter ? 4 : 0, 1);
    }
    if (!packing) {
      front += front % 8;
      records = Math.min(rows - row, fitting(front));
      if (fixed.length > 0) put(page.subarray(pageSize - sizes.length), [15 * word, word, records]);
      put(page, [3 * word, word, 3]);
      for (let index = 0; index < records; index++, row++) {
        rowAt(row).copy(page, front + index * rowLength);
        if (isDeleted?.(row)) page[front + records * rowLength + 3 + (index >> 3)] |= 0x80 >> (index % 8);
      }
    }
    const type = (packing ? 0 : fixed.length > 0 ? 0x200 : 0x100) + (isDeleted ? 0x80 : 0);
    pages.push(
      put(page, [4 * word, 2, type], [4 * word + 2, 2, pointers + records], [4 * word + 4, 2, pointers]),
    );
  }

  const header = Buffer.alloc(1_024);
  const shift = word - 4;
  header.write('c2ea8160b31411cfbd92080009c7318c181f1011', 12, 'hex');
  header[32] = header[35] = word === 8 ? 0x33 : 0x22;
  [header[37], header[70]] = [Number(isLittle), 62];
  header.write('9.0401M1', 216 + 2 * shift);
  put(header, [196 + shift, 4, header.length], [200 + shift, 4, pageSize], [204 + shift, word, pages.length]);
  return Buffer.concat([header, ...pages]);
}
