const encoder = new TextEncoder();
const OTHER = 0x7f;

/** A loop over bytes is several times as fast as one over `charCodeAt` of a slice of a file. */
export class Ascii {
  #bytes = new Uint8Array(1 << 10);

  /** A byte for each character, valid until the next call. Characters past ASCII are all alike. */
  of(text: string): Uint8Array {
    const { length } = text;
    if (this.#bytes.length < length) this.#bytes = new Uint8Array(2 * length);
    const { read, written } = encoder.encodeInto(text, this.#bytes);
    if (read !== length || written !== length) {
      for (let at = 0; at < length; at++) this.#bytes[at] = Math.min(text.charCodeAt(at), OTHER);
    }
    return this.#bytes;
  }
}
