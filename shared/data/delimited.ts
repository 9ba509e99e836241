import { InputError } from '../errors.ts';
import { TableBuilder } from './builder.ts';
import type { Bytes } from './bytes.ts';
import type { Lines } from './lines.ts';
import { isMissing, parseNumber } from './numbers.ts';
import { DELIMITERS, type Delimiter, type ReadOptions, type Reading } from './options.ts';
import { RecordSplitter, SEPARATORS } from './records.ts';
import { commonest, type Row } from './row.ts';

/** Excel's first line, which names the separator. */
const SEP_LINE = /^"?sep=(.)"?[,;\t]*$/i;
const JUDGED_CELLS = 50;

export async function readDelimited(bytes: Bytes, lines: Lines, options: ReadOptions): Promise<Reading> {
  const { name, share } = bytes;
  const declared = SEP_LINE.exec(lines.sample[0] ?? '')?.[1];
  const delimiter =
    options.delimiter ??
    DELIMITERS.find((known) => SEPARATORS[known] === declared) ??
    detectDelimiter(lines.sample);

  const builder = new TableBuilder({ name, format: 'delimited', delimiter, share }, options);
  const splitter = new RecordSplitter(
    delimiter,
    (row) => builder.add(row),
    (line) => {
      throw new InputError(
        `${name}, line ${line}: a quote opens a cell but does not close it. Close the quote, and double any quote inside the cell.`,
      );
    },
  );
  const sepLine = declared === undefined ? 0 : (options.skip ?? 0) + 1;
  await lines.forEach((text, line) => line === sepLine || splitter.add(text, line));
  splitter.finish();

  const reading = builder.finish();
  return { ...reading, detected: { ...reading.detected, delimiter } };
}

/** The delimiter that cuts the most rows to one length, and leaves the most numbers whole. */
function detectDelimiter(sample: string[]): Delimiter {
  const lines = sample.filter((text) => text.trim() !== '' && !text.startsWith('# '));
  const score = (delimiter: Delimiter): number => {
    const rows: Row[] = [];
    let broken = 0;
    const splitter = new RecordSplitter(
      delimiter,
      (row) => rows.push(row),
      () => (broken += 1),
    );
    lines.forEach((text, index) => splitter.add(text, index));
    const width = commonest(rows.map((row) => row.width).filter((cells) => cells > 1));
    const regular = rows.filter((row) => row.width === width);
    const regularity = regular.length / (rows.length + broken);
    if (!(regularity > 0.25)) return 0;
    const cells = regular.flatMap((row) =>
      Array.from({ length: Math.min(width, JUDGED_CELLS) }, (_, index) => row.cell(index)),
    );
    const numbers = cells.filter((cell) => isMissing(cell) || parseNumber(cell)).length / cells.length;
    // Spaces also occur inside cells, so they have to win clearly.
    return regularity * (1 + numbers) * (delimiter === 'spaces' ? 0.9 : 1);
  };
  const scores = DELIMITERS.map(score);
  const best = Math.max(...scores);
  return best > 0 ? DELIMITERS[scores.indexOf(best)] : 'comma';
}
