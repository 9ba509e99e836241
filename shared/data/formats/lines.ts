import { InputError } from '#shared/errors.ts';
import type { Bytes } from './bytes.ts';
import type { Decoder } from './decode.ts';
import { count, LIMITS, tooLarge } from '#shared/data/limits.ts';

const SAMPLE_LINES = 300;
const MOST_COMMENTS = 2_000;
const SAMPLE_LENGTH = 500_000;
const FEWEST_SAMPLE_LINES = 10;

/** A text file as lines, whatever ends them. */
export interface Lines {
  /** The first lines, to detect things by. `forEach` visits them too. */
  sample: string[];
  forEach(visit: (text: string, line: number) => void): Promise<void>;
}

export async function openLines(
  bytes: Bytes,
  decoder: Pick<Decoder, 'decode'>,
  skip: number,
): Promise<Lines> {
  const batches = splitLines(bytes, decoder);
  let start: string[] = [];
  let [skipped, length] = [0, 0];
  /** Comments above the table tell nothing of it, so the sample reaches past them. */
  const comments = (): number =>
    Math.min(MOST_COMMENTS, (start.findIndex((text) => !text.startsWith('#')) + 1 || start.length + 1) - 1);
  while (start.length - comments() < (length < SAMPLE_LENGTH ? SAMPLE_LINES : FEWEST_SAMPLE_LINES)) {
    const next = await batches.next();
    if (next.done) break;
    const kept = next.value.slice(skip - skipped);
    skipped += next.value.length - kept.length;
    start = start.concat(kept);
    length = kept.reduce((sum, text) => sum + text.length, length);
  }
  return {
    sample: start.slice(0, comments() + SAMPLE_LINES),
    async forEach(visit) {
      let line = skipped;
      for (const text of start) visit(text, ++line);
      for await (const batch of batches) for (const text of batch) visit(text, ++line);
    },
  };
}

async function* splitLines(
  { name, chunks }: Bytes,
  decoder: Pick<Decoder, 'decode'>,
): AsyncGenerator<string[], void> {
  let unfinished = '';
  let afterReturn = false;
  let total = 0;
  const split = (decoded: string): string[] => {
    const text = afterReturn && decoded.startsWith('\n') ? decoded.slice(1) : decoded;
    if (decoded !== '') afterReturn = decoded.endsWith('\r');
    const lines = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n');
    lines[0] = unfinished + lines[0];
    if (lines[0].length > LIMITS.lineLength) {
      throw new InputError(
        `${name}, line ${total + 1}: the line is over the limit of ${count(LIMITS.lineLength)} characters. Check that the file is a table.`,
      );
    }
    unfinished = lines.pop() ?? '';
    total += lines.length;
    if (total > LIMITS.lines) throw tooLarge(name, LIMITS.lines, 'lines');
    return lines;
  };
  for await (const chunk of chunks) yield split(decoder.decode(chunk));
  yield split(decoder.decode());
  if (unfinished !== '') yield [unfinished];
}
