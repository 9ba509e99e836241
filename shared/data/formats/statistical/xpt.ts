// SAS transport files, versions 5 and 8: cards of 80 bytes, with numbers as an IBM mainframe has them.
import { InputError } from '#shared/errors.ts';
import type { Dataset, Field } from './dataset.ts';
import { sasDate } from './dates.ts';
import { ascii, BATCH_BYTES, check, part, roundUp, unsigned, type Input } from './input.ts';

const CARD = 80;
const HEADER = 'HEADER RECORD*******';
const BLANK = 32;
/** What a unit of the 56-bit fraction is worth, by the first byte: a sign, and an exponent of 16. */
const SCALES = Float64Array.from(
  { length: 256 },
  (_, byte) => (byte < 128 ? 1 : -1) * 2 ** (4 * (byte % 128) - 312),
);

const numberOf =
  (width: number): Field['numberAt'] =>
  (view, at) => {
    let high = 0;
    let low = 0;
    for (let index = 1; index < 4; index++)
      high = high * 256 + (index < width ? view.getUint8(at + index) : 0);
    for (let index = 4; index < 8; index++) low = low * 256 + (index < width ? view.getUint8(at + index) : 0);
    const first = view.getUint8(at);
    // With no fraction, the first byte may be the letter of a missing value.
    if (high + low === 0) return first > 0 && /[._A-Z]/.test(String.fromCharCode(first)) ? NaN : 0;
    return (high * 2 ** 32 + low) * SCALES[first];
  };

async function readHeader(input: Input, kind: string): Promise<string> {
  const card = ascii(await input.take(CARD));
  check(card.startsWith(HEADER + kind));
  return card;
}

const isNext = async (input: Input, kind: string): Promise<boolean> =>
  ascii(await input.peek(CARD)).startsWith(HEADER + kind);

export async function read(input: Input, dataset: Dataset): Promise<void> {
  input.isLittle = false;
  const isLong = (await readHeader(input, 'LIB')).includes('LIBV8');
  await input.skip(2 * CARD);
  const size = Number((await readHeader(input, 'MEMB')).slice(74, 78));
  await readHeader(input, 'DSC');
  await input.skip(2 * CARD);
  const columns = Number((await readHeader(input, 'NAM')).slice(53, 58));
  check(size === 136 || size === 140);
  dataset.checkSize(0, columns);

  const { text } = dataset;
  const entries = await input.take(roundUp(columns * size, CARD));
  let length = 0;
  const fields = Array.from({ length: columns }, (_, index): Field => {
    const entry = part(entries, index * size, size);
    const [type, width] = [0, 4].map((at) => unsigned(entry, at, 2, false));
    check(type === 2 || (type === 1 && width >= 2 && width <= 8));
    return {
      name: (isLong && text.of(entry, 88, 120)) || text.of(entry, 8, 16),
      label: text.of(entry, 16, 56),
      isText: type === 2,
      offset: (length += width) - width,
      width,
      ...(type === 1 && { numberAt: numberOf(width), toDays: sasDate(text.of(entry, 56, 64)) }),
    };
  });
  if (await isNext(input, 'LABELV')) await readLongLabels(input, dataset, fields);
  // Only version 8 may say how many rows it has.
  const [, rows] = /^ +([1-9]\d*)\b/.exec((await readHeader(input, 'OBS')).slice(48, 63)) ?? [];
  dataset.declareRecords(fields, length, isLong && rows ? Number(rows) : undefined);
  await readRows(input, dataset, length);
}

async function readLongLabels(input: Input, { text }: Dataset, fields: Field[]): Promise<void> {
  const parts = (await readHeader(input, 'LABELV')).includes('LABELV9') ? 4 : 2;
  // An entry starts with its variable's number, and the padding does not.
  for (let field; (field = fields[unsigned(await input.peek(2), 0, 2, false) - 1]);) {
    const padding = roundUp(input.position, CARD) - input.position;
    if (
      ascii(await input.peek(padding + CARD))
        .trimStart()
        .startsWith(HEADER)
    )
      break;
    const sizes = await input.copy(2 + 2 * parts);
    const words: string[] = [];
    for (let at = 2; at < sizes.length; at += 2)
      words.push(text.of(await input.take(unsigned(sizes, at, 2, false))));
    field.name = words[0] || field.name;
    field.label = words[1];
    if (words[2] && !field.isText) field.toDays = sasDate(words[2]);
  }
  await input.skip(roundUp(input.position, CARD) - input.position);
}

async function readRows(input: Input, dataset: Dataset, length: number): Promise<void> {
  // Whole cards and whole rows, so that only the last batch has padding.
  const batch = roundUp(BATCH_BYTES, CARD * length);
  for (let isLast = false; !isLast;) {
    const ahead = await input.peek(batch + 1);
    const bytes = ahead.subarray(0, batch);
    isLast = ahead.length <= batch;
    check(bytes.length % CARD === 0);
    for (let at = 0; at < bytes.length; at += CARD) {
      if (bytes[at] === 72 && bytes[at + 13] === 42 && ascii(bytes, at, at + 24) === `${HEADER}MEMB`)
        throw new InputError(
          `${input.name} holds several data sets. Export the one that the study needs by itself.`,
        );
    }
    let rows = bytes.length / length;
    if (isLast) {
      const filled = bytes.findLastIndex((byte) => byte !== BLANK) + 1;
      rows = Math.ceil(Math.max(filled, bytes.length - CARD + 1, 0) / length);
      rows = Math.max(rows, (dataset.claimed ?? 0) - dataset.rows);
    }
    dataset.addRecords(bytes, rows);
    await input.skip(bytes.length);
  }
}
