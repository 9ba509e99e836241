import { InputError } from '#shared/errors.ts';
import { Decoder } from '#shared/data/formats/decode.ts';

const SPACE = 32;
const SLOTS = 1 << 12;
const LONGEST_REMEMBERED = 64;

/** Decodes a file's names, labels and cells, each by itself. */
export class Text {
  /** Whether some text of no stated encoding was not UTF-8. */
  isGuessed = false;
  #stated?: string;
  #decoder?: TextDecoder;
  readonly #utf8 = new TextDecoder('utf-8', { fatal: true });
  readonly #western = new TextDecoder('windows-1252');
  /** Recent short texts by a hash of their bytes: most cells repeat, and decoding is slow. */
  readonly #known = Array<string>(SLOTS).fill('');
  readonly #knownBytes = new Uint8Array(SLOTS * LONGEST_REMEMBERED);
  readonly #knownLengths = new Uint8Array(SLOTS);

  constructor(
    private readonly file: string,
    private readonly chosen?: string,
  ) {
    if (chosen) this.#stated = new Decoder(file, chosen).encoding;
  }

  get encoding(): string | undefined {
    return this.#decoder?.encoding ?? this.#stated;
  }

  /** What the file says of itself, which the user's choice overrides. */
  declare(encoding: string | undefined): void {
    if (!this.chosen) this.#stated = encoding?.toLowerCase();
  }

  /** Up to the first zero byte, and without the blanks that pad it. */
  of(bytes: Uint8Array, from = 0, to = bytes.length): string {
    let end = from;
    let hash = 0;
    let endHash = 0;
    for (let at = from; at < to && bytes[at] !== 0; at++) {
      hash = (Math.imul(hash, 31) + bytes[at]) | 0;
      if (bytes[at] === SPACE) continue;
      end = at + 1;
      endHash = hash;
    }
    const length = end - from;
    if (length === 0) return '';
    if (length > LONGEST_REMEMBERED) return this.#decode(bytes, from, end);
    const slot = endHash & (SLOTS - 1);
    const known = this.#knownBytes;
    const start = slot * LONGEST_REMEMBERED;
    let same = 0;
    while (same < length && known[start + same] === bytes[from + same]) same++;
    if (same === length && this.#knownLengths[slot] === length) return this.#known[slot];
    for (; same < length; same++) known[start + same] = bytes[from + same];
    this.#knownLengths[slot] = length;
    return (this.#known[slot] = this.#decode(bytes, from, end));
  }

  #decode(all: Uint8Array, from: number, to: number): string {
    if (to - from <= LONGEST_REMEMBERED) {
      let [text, at] = ['', from];
      while (at < to && all[at] < 0x80) text += String.fromCharCode(all[at++]);
      if (at === to) return text;
    }
    const bytes = all.subarray(from, to);
    if (this.#stated && bytes.some((byte) => byte >= 0x80)) {
      const decoder = (this.#decoder ??= this.#statedDecoder());
      // Without `stream`, some versions of Node read Windows-1252 as Latin-1.
      return decoder.decode(bytes, { stream: decoder.encoding === 'windows-1252' });
    }
    try {
      return this.#utf8.decode(bytes);
    } catch {
      this.isGuessed = true;
      return this.#western.decode(bytes, { stream: true });
    }
  }

  #statedDecoder(): TextDecoder {
    try {
      return new TextDecoder(this.#stated);
    } catch {
      const fault = 'states an encoding that cannot be read. Save it as UTF-8, or choose an encoding.';
      throw new InputError(`${this.file} ${fault}`, `The file ${fault}`, [{ reading: 'encoding' }]);
    }
  }
}
