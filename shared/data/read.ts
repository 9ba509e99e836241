import { InputError } from '#shared/errors.ts';
import { guessed } from './cells/remarks.ts';
import { openBytes, startsWith, type Bytes } from './formats/bytes.ts';
import { Decoder, markedEncoding } from './formats/decode.ts';
import { looksLikeLibsvm, readLibsvm } from './formats/libsvm.ts';
import { openLines } from './formats/lines.ts';
import { otherFormat, refusalOf } from './formats/other.ts';
import type { ReadControl, ReadOptions, ReadResult, Reading, Source } from './options.ts';
import { previewOf } from './preview.ts';

export type * from './options.ts';

/** The one way from a file to a table, for the page and the command line alike. */
export async function readTable(
  source: Source,
  options: ReadOptions = {},
  control: ReadControl = {},
): Promise<ReadResult> {
  if (options.skip !== undefined && !(Number.isInteger(options.skip) && options.skip >= 0)) {
    throw new InputError('The number of lines to skip must be a whole number, 0 or more.');
  }
  const bytes = await openBytes(source, control);
  try {
    const workbook = options.format ? options.format === 'xlsx' : startsWith(bytes.head, 'PK\x03\x04');
    const reading = workbook
      ? await (await import('./formats/xlsx.ts')).readXlsx(bytes, options)
      : await readText(bytes, options);
    control.signal?.throwIfAborted();
    control.onProgress?.(1);
    return {
      ...reading,
      detected: { ...reading.detected, gzip: bytes.gzip },
      notices: reading.remarks.map(({ message }) => message),
      preview: previewOf(reading.table),
    };
  } finally {
    await bytes.close();
  }
}

async function readText(bytes: Bytes, options: ReadOptions): Promise<Reading> {
  const encoding = options.encoding ?? markedEncoding(bytes.head);
  const decoder = new Decoder(bytes.name, encoding);
  const other = otherFormat(bytes.head, encoding);
  if (other) throw refusalOf(bytes.name, other);

  const lines = await openLines(bytes, decoder, options.skip ?? 0);
  const libsvm = options.format ? options.format === 'libsvm' : looksLikeLibsvm(lines.sample);
  const reading = libsvm
    ? await readLibsvm(bytes.name, lines, options)
    : await (await import('./formats/delimited.ts')).readDelimited(bytes, lines, options);
  if (!encoding && decoder.encoding !== 'utf-8') {
    reading.remarks.push(guessed('The file is not UTF-8, so it is read as Windows-1252', 'encoding'));
  }
  return { ...reading, detected: { ...reading.detected, encoding: decoder.encoding } };
}
