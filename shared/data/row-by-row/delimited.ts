import { InputError } from '#shared/errors.ts';
import { parseNumber } from '#shared/data/cells/numbers.ts';
import type { Lines } from '#shared/data/formats/lines.ts';
import { declaredDelimiter, RecordSplitter, SEPARATORS } from '#shared/data/formats/records.ts';
import { SEPARATOR_NAMES, type ReadOptions, type Reading, type Separator } from '#shared/data/options.ts';
import { FixedBuilder, NO_FIXED_WIDTH } from './builder.ts';

const MARKED = ['tab', 'semicolon', 'bar'] as const;

/** The delimiter that one line shows. A comma between digits may be a decimal mark, and spaces may be a title's. */
function delimiterOf(line: string): Separator {
  const bare = line.replace(/"[^"]*"/g, '0');
  const count = (delimiter: Separator): number => bare.split(SEPARATORS[delimiter]).length - 1;
  const marked = MARKED.reduce((best, next) => (count(next) > count(best) ? next : best));
  if (count(marked) > 0 && count(marked) >= (bare.match(/(?<!\d),|,(?!\d)/g)?.length ?? 0)) return marked;
  if (bare.includes(',')) return 'comma';
  const words = bare.trim().split(/ +/);
  return words.filter(parseNumber).length > words.length / 2 ? 'spaces' : 'comma';
}

/** A row is a line. Unless it is stated, the delimiter is the header's, or with no header each line's own. */
export async function readLineByLine(name: string, lines: Lines, options: ReadOptions): Promise<Reading> {
  if (options.quotes === 'multi-line') {
    throw InputError.remedied(
      `${name}: under differential privacy a row is one line, since an open quote could swallow other rows. Remove the line breaks from its cells.`,
      { reading: 'quotes', value: 'one-line' },
    );
  }
  if (options.delimiter === 'fixed') throw new InputError(`${name}: ${NO_FIXED_WIDTH}`);
  const builder = new FixedBuilder({ name, format: 'delimited' }, options);
  const splitters = new Map(
    SEPARATOR_NAMES.map((delimiter) => [
      delimiter,
      new RecordSplitter(
        delimiter,
        (row) => builder.add(row),
        () => {},
        'one-line',
      ),
    ]),
  );
  const declared = options.header === false ? undefined : declaredDelimiter(lines.sample[0]);
  let delimiter = options.delimiter ?? declared;
  await lines.forEach((text, line) => {
    if (declared && line === (options.skip ?? 0) + 1) return;
    const own = delimiter ?? delimiterOf(text);
    builder.delimiter = own;
    splitters.get(own)!.addAlone(text, line);
    if (builder.start?.names) delimiter = own;
  });
  const reading = builder.finish();
  return { ...reading, detected: { ...reading.detected, delimiter } };
}
