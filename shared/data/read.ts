import { InputError } from '#shared/errors.ts';
import { guessed } from './cells/remarks.ts';
import { openBytes, startsWith, type Bytes } from './formats/bytes.ts';
import { Decoder, LineDecoder, markedEncoding } from './formats/decode.ts';
import { looksLikeLibsvm, readLibsvm } from './formats/libsvm.ts';
import { openLines, type Lines } from './formats/lines.ts';
import { isStatistical, otherFormat, refusalOf, statisticalFormat } from './formats/other.ts';
import type { ReadControl, ReadOptions, ReadResult, Reading, Source } from './options.ts';
import { previewOf } from './preview.ts';
import { advised, layoutAdvice } from './row-by-row/advice.ts';
import { statementOf } from './row-by-row/statement.ts';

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
  const { gzip, ...reading } = await (options.rowByRow ? readRowByRow : readFormat)(source, options, control);
  control.signal?.throwIfAborted();
  control.onProgress?.(1);
  return {
    ...reading,
    detected: { ...reading.detected, gzip },
    notices: reading.remarks.map(({ message }) => message),
    preview: previewOf(reading.table),
  };
}

type Unpacked = Reading & { gzip: boolean };

async function readFormat(source: Source, options: ReadOptions, control: ReadControl): Promise<Unpacked> {
  const bytes = await openBytes(source, control);
  try {
    return { ...(await readBytes(bytes, options)), gzip: bytes.gzip };
  } finally {
    await bytes.close();
  }
}

async function readBytes(bytes: Bytes, options: ReadOptions): Promise<Reading> {
  // Their first bytes leave no doubt, and a format that is stated may be meant for other files of the command.
  const format = statisticalFormat(bytes.head) ?? options.format;
  if (isStatistical(format))
    return (await import('./formats/statistical/statistical.ts')).readStatistical(bytes, format, options);
  const workbook = format ? format === 'xlsx' : startsWith(bytes.head, 'PK\x03\x04');
  return workbook ? (await import('./formats/xlsx.ts')).readXlsx(bytes, options) : readText(bytes, options);
}

/** Reads the file twice: in the usual way for advice alone, and then row by row. */
async function readRowByRow(
  source: Source,
  options: ReadOptions,
  { signal, onProgress }: ReadControl,
): Promise<Unpacked> {
  const attempt = (pass: number, rowByRow: boolean): Promise<Unpacked | InputError> =>
    readFormat(
      source,
      { ...options, rowByRow },
      { signal, onProgress: (share) => onProgress?.((pass + share) / 2) },
    ).catch((error: unknown) => {
      if (error instanceof InputError) return error;
      throw error;
    });
  const usual = await attempt(0, false);
  const fixed = await attempt(1, true);
  if (fixed instanceof InputError) {
    if (usual instanceof InputError) throw usual;
    const [advice] = layoutAdvice(usual, options);
    throw advice
      ? new InputError(`${source.name}: ${advice.message}`, fixed.shareable, advice.remedies)
      : fixed;
  }
  const reading = advised(fixed, usual, options);
  return {
    ...reading,
    gzip: fixed.gzip,
    table: { ...reading.table, statement: statementOf(reading, options) },
  };
}

/** Enough to know an encoding by, and little more than a header. */
const MARK_BYTES = 16;

async function readText(bytes: Bytes, options: ReadOptions): Promise<Reading> {
  const encoding =
    options.encoding ?? markedEncoding(options.rowByRow ? bytes.head.subarray(0, MARK_BYTES) : bytes.head);
  const decoder = new Decoder(bytes.name, encoding);
  const other = otherFormat(
    bytes.head.subarray(0, (options.rowByRow && bytes.head.indexOf(10) + 1) || undefined),
    encoding,
  );
  // With no header, that first line is a row like any other.
  if (other && !(options.rowByRow && (options.header === false || options.format)))
    throw refusalOf(bytes.name, other);

  const byLine = options.rowByRow && !encoding;
  const lines = await openLines(bytes, byLine ? new LineDecoder() : decoder, options.skip ?? 0);
  const reading = await readLines(bytes, lines, options);
  if (byLine) return reading;
  if (!encoding && decoder.encoding !== 'utf-8') {
    reading.remarks.push(guessed('The file is not UTF-8, so it is read as Windows-1252', 'encoding'));
  }
  return { ...reading, detected: { ...reading.detected, encoding: decoder.encoding } };
}

async function readLines(bytes: Bytes, lines: Lines, options: ReadOptions): Promise<Reading> {
  const { format, rowByRow } = options;
  const first = lines.sample.filter((text) => !/^\s*(#|$)/.test(text)).slice(0, 1);
  if (format ? format === 'libsvm' : looksLikeLibsvm(rowByRow ? first : lines.sample))
    return readLibsvm(bytes.name, lines, options);
  if (rowByRow) return (await import('./row-by-row/delimited.ts')).readLineByLine(bytes.name, lines, options);
  return (await import('./formats/delimited.ts')).readDelimited(bytes, lines, options);
}
