import { InputError } from '#shared/errors.ts';
import { LIMITS } from '#shared/data/limits.ts';
import { startsWith } from './bytes.ts';
import { concat } from './chunks.ts';

/** In text read as Windows-1252: the look of UTF-8, or of a script that has no Latin letters. */
const NOT_WESTERN = /[ÂÃ][\xa0-\xbf]|â€|[^\0-\x7f\xa0]{4}/;

/** The encoding that a file's first bytes give away. */
export function markedEncoding(head: Uint8Array): string | undefined {
  if (startsWith(head, '\xff\xfe')) return 'utf-16le';
  if (startsWith(head, '\xfe\xff')) return 'utf-16be';
  const zeros = [0, 0];
  head.forEach((byte, index) => (zeros[index % 2] += byte === 0 ? 1 : 0));
  const [even, odd] = zeros.map((found) => found / (head.length / 2));
  if (odd > 0.5 && even < 0.05) return 'utf-16le';
  return even > 0.5 && odd < 0.05 ? 'utf-16be' : undefined;
}

/** Turns chunks of bytes into text. Unless told, it takes UTF-8 or Windows-1252 by the first bytes past ASCII. */
export class Decoder {
  #decoder: TextDecoder;
  #state: 'told' | 'ascii so far' | 'guessed';
  #held: Uint8Array = new Uint8Array();
  #line = 1;

  constructor(
    private readonly file: string,
    encoding: string | undefined,
  ) {
    this.#state = encoding ? 'told' : 'ascii so far';
    try {
      this.#decoder = new TextDecoder(encoding ?? 'utf-8', { fatal: !encoding });
    } catch {
      throw new InputError(`"${encoding}" is not a known encoding. Try utf-8, utf-16le or windows-1252.`);
    }
  }

  get encoding(): string {
    return this.#decoder.encoding;
  }

  /** Call it with no chunk at the end of the file. */
  decode(chunk?: Uint8Array): string {
    if (this.#state === 'told') return this.#decoder.decode(chunk, { stream: chunk !== undefined });
    const bytes = this.#held.length > 0 || !chunk ? concat([this.#held, chunk ?? new Uint8Array()]) : chunk;
    // Ending on an ASCII byte cuts no character in two.
    const end = (chunk && bytes.findLastIndex((byte) => byte < 0x80) + 1) || bytes.length;
    this.#held = bytes.slice(end);
    const text = this.#guess(bytes.subarray(0, end), chunk !== undefined);
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) this.#line += 1;
    return text;
  }

  #guess(bytes: Uint8Array, stream: boolean): string {
    if (this.encoding === 'utf-8') {
      try {
        const text = this.#decoder.decode(bytes, { stream });
        if (text.length !== bytes.length) this.#state = 'guessed';
        return text;
      } catch {
        if (this.#state === 'guessed') throw this.#unknown(new TextDecoder().decode(bytes), /\ufffd/);
        this.#decoder = new TextDecoder('windows-1252');
      }
    }
    // Without `stream`, some versions of Node read this encoding as Latin-1, and lose the euro sign.
    const text = this.#decoder.decode(bytes, { stream: true });
    if (NOT_WESTERN.test(text)) throw this.#unknown(text, NOT_WESTERN);
    return text;
  }

  #unknown(text: string, sign: RegExp): InputError {
    const line = this.#line + text.slice(0, Math.max(0, text.search(sign))).split('\n').length - 1;
    return InputError.remedied(
      `${this.file}, line ${line}: the file's encoding is neither UTF-8 nor Windows-1252 throughout. Save it as UTF-8, or choose its encoding, such as windows-1251, gbk or shift_jis.`,
      { reading: 'encoding' },
    );
  }
}

const isLineEnd = (byte: number): boolean => byte === 10 || byte === 13;

/** Takes each line as UTF-8 if it is that, and else as Windows-1252, whatever the other lines are. */
export class LineDecoder {
  readonly #utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  readonly #western = new TextDecoder('windows-1252');
  #held: Uint8Array = new Uint8Array();
  #isFirst = true;

  decode(chunk?: Uint8Array): string {
    const all = concat([this.#held, chunk ?? new Uint8Array()]);
    const bytes = this.#isFirst && startsWith(all, '\xef\xbb\xbf') ? all.subarray(3) : all;
    this.#isFirst = false;
    const end =
      chunk && bytes.length <= LIMITS.lineLength ? bytes.findLastIndex(isLineEnd) + 1 : bytes.length;
    this.#held = bytes.slice(end);
    let text = '';
    for (let from = 0, to = 0; to < end; to++) {
      if (to < end - 1 && !isLineEnd(bytes[to])) continue;
      text += this.#line(bytes.subarray(from, to + 1));
      from = to + 1;
    }
    return text;
  }

  #line(bytes: Uint8Array): string {
    try {
      return this.#utf8.decode(bytes);
    } catch {
      return this.#western.decode(bytes, { stream: true });
    }
  }
}
