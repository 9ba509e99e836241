// SPSS's sav: rows as they are, as byte codes, or (zsav) as byte codes in blocks of zlib.
import type { Chunks } from '#shared/data/formats/chunks.ts';
import type { Dataset } from './dataset.ts';
import { inflate, replay, tailOf } from './held.ts';
import { BATCH_BYTES, check, Input, unsigned, viewOf } from './input.ts';
import { readDictionary } from './spss-dictionary.ts';

const CODE = { padding: 0, end: 252, literal: 253, blanks: 254, missing: 255 };
/** Eight codes, and a value for each at most. */
const GROUP_BYTES = 72;

export async function read(input: Input, dataset: Dataset): Promise<void> {
  const header = viewOf(await input.copy(176));
  const isLittle = (input.isLittle = header.getUint8(64) !== 0);
  const [packing, weight, rows] = [72, 76, 80].map((at) => header.getInt32(at, isLittle));
  check(packing >= 0 && packing <= 2 && rows >= -1);
  const { fields, length } = await readDictionary(input, dataset);
  dataset.declareRecords(fields, length, rows < 0 ? undefined : rows);
  const weights = fields.find(({ offset }) => offset === 8 * (weight - 1))?.name;
  if (weights) {
    dataset.notices.push({
      message: `SPSS weights the rows by "${weights}". Here they are weighted only if the study says so.`,
      remedies: [{ setting: 'weights', value: weights }],
    });
  }
  const codes = packing === 2 ? new Input(input.name, unzipped(input, dataset)) : input;
  const bias = header.getFloat64(84, isLittle);
  await dataset.readRecords(packing ? new Input(input.name, expanded(codes, bias, isLittle)) : input);
}

async function* expanded(input: Input, bias: number, isLittle: boolean): Chunks {
  const meanings = new Int32Array(2 * 256);
  const values = new DataView(meanings.buffer);
  for (let code = 1; code < CODE.end; code++) values.setFloat64(8 * code, code - bias, isLittle);
  values.setFloat64(8 * CODE.missing, -Number.MAX_VALUE, isLittle);
  meanings.fill(0x20202020, 2 * CODE.blanks, 2 * CODE.blanks + 2);

  const output = new Int32Array(2 * BATCH_BYTES);
  for (let isOver = false; !isOver;) {
    const bytes = await input.peek(BATCH_BYTES);
    const view = viewOf(bytes);
    isOver = bytes.length < BATCH_BYTES;
    let last = isOver ? bytes.length : bytes.length - GROUP_BYTES;
    let [at, filled] = [0, 0];
    while (at < last) {
      const group = at;
      at += 8;
      for (let index = group; index < group + 8; index++) {
        const code = view.getUint8(index);
        if (code === CODE.literal) {
          output[filled++] = view.getInt32(at, true);
          output[filled++] = view.getInt32(at + 4, true);
          at += 8;
        } else if (code === CODE.end) {
          [isOver, last] = [true, 0];
          break;
        } else if (code !== CODE.padding) {
          output[filled++] = meanings[2 * code];
          output[filled++] = meanings[2 * code + 1];
        }
      }
    }
    await input.upTo(at);
    yield new Uint8Array(output.buffer, 0, 4 * filled);
  }
}

async function* unzipped(input: Input, { file }: Dataset): Chunks {
  await input.skip(8);
  const [indexAt, indexSize] = [await input.unsigned(8), await input.unsigned(8)];
  const pieces = await input.rest();
  check(input.position === indexAt + indexSize);
  const index = tailOf(pieces, indexSize);
  const blocks = replay(pieces, file);
  for (let at = 24; at < indexSize; at += 24) {
    const [size, packedSize] = [16, 20].map((field) => unsigned(index, at + field, 4, input.isLittle));
    for await (const chunk of inflate(await blocks.take(packedSize), 'deflate', size)) {
      await file.breathe();
      yield chunk;
    }
  }
}
