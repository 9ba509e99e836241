import { InputError } from '#shared/errors.ts';
import { guessed } from '#shared/data/cells/remarks.ts';
import { TableBuilder } from '#shared/data/layout/builder.ts';
import type { Bytes } from './bytes.ts';
import { detectDelimiter } from './delimiter.ts';
import { alignedRow, findAlignment } from './fixed-width.ts';
import type { Lines } from './lines.ts';
import type { ReadOptions, Reading } from '#shared/data/options.ts';
import { declaredDelimiter, RecordSplitter } from './records.ts';

export async function readDelimited(bytes: Bytes, lines: Lines, options: ReadOptions): Promise<Reading> {
  const { name, share } = bytes;
  const declared = declaredDelimiter(lines.sample[0]);
  const delimiter = options.delimiter ?? declared ?? detectDelimiter(lines.sample);

  const builder = new TableBuilder({ name, format: 'delimited', delimiter, share }, options);
  if (delimiter === 'fixed') return readAligned(name, lines, builder, options);
  const splitter = new RecordSplitter(
    delimiter,
    (row) => builder.add(row),
    (line) => {
      throw InputError.remedied(
        `${name}, line ${line}: a quote opens a cell but does not close it. Close the quote, and double any quote inside the cell, or read such quotes as text.`,
        { reading: 'quotes', value: 'one-line' },
      );
    },
    options.quotes,
  );
  const sepLine = declared === undefined ? 0 : (options.skip ?? 0) + 1;
  await lines.forEach((text, line) => line === sepLine || splitter.add(text, line));
  splitter.finish();

  const reading = builder.finish();
  const [stray, ...more] = splitter.strayQuotes;
  if (stray) {
    const others =
      more.length > 0 ? `, like ${more.length} more such ${more.length > 1 ? 'pairs' : 'pair'}` : '';
    const guess = `The quotes on lines ${stray[0]} and ${stray[1]} enclose whole rows, so they are read as text${others}`;
    reading.remarks.push(guessed(guess, 'quotes', 'multi-line'));
  }
  return { ...reading, detected: { ...reading.detected, delimiter } };
}

async function readAligned(
  name: string,
  lines: Lines,
  builder: TableBuilder,
  { skip = 0 }: ReadOptions,
): Promise<Reading> {
  const alignment = findAlignment(lines.sample);
  if (!alignment) {
    throw InputError.remedied(
      `${name} has no columns that are aligned, with a space between them in every line. Check the delimiter and the lines to skip.`,
      { reading: 'delimiter' },
      { reading: 'skip' },
    );
  }
  const { spans, start } = alignment;
  await lines.forEach((text, line) =>
    builder.add(alignedRow(text, line, line > skip + start ? spans : undefined)),
  );
  const reading = builder.finish();
  return { ...reading, detected: { ...reading.detected, delimiter: 'fixed' } };
}
