// Adding masks is most of their cost, and JavaScript has no 64-bit sum to carry in.
import { base64 } from '@scure/base';
import { MODULES } from './add.generated.ts';
import { addWords, subtractWords } from './fixed-point.ts';

/** The words of a message that are worked on at a time. With a mask's, they fill one page of memory. */
const CHUNK = 8_192;

interface Adder {
  add(target: number, other: number, bytes: number, flip: number, carry: number): number;
  space: Uint32Array;
}

function compile(): Adder | null {
  try {
    const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
    const module = new WebAssembly.Module(new Uint8Array(base64.decode(MODULES[0])));
    const { add } = new WebAssembly.Instance(module, { env: { memory } }).exports;
    return { add: add as Adder['add'], space: new Uint32Array(memory.buffer) };
  } catch {
    // No WebAssembly, or a content security policy that forbids it.
    return null;
  }
}

let adder: Adder | null | undefined;

/** As `addWords` for each of the first masks, and `subtractWords` for each of the second. */
export function addMasks(target: Uint32Array, added: Uint32Array[], subtracted: Uint32Array[]): void {
  if (adder === undefined) adder = compile();
  if (!adder) {
    for (const mask of added) addWords(target, mask);
    for (const mask of subtracted) subtractWords(target, mask);
    return;
  }
  const { add, space } = adder;
  const masks = [...added, ...subtracted];
  const carries = masks.map((_, k) => Number(k >= added.length));
  for (let from = 0; from < target.length; from += CHUNK) {
    const part = target.subarray(from, from + CHUNK);
    space.set(part);
    masks.forEach((mask, k) => {
      space.set(mask.subarray(from, from + CHUNK), CHUNK);
      carries[k] = add(0, 4 * CHUNK, part.byteLength, k < added.length ? 0 : -1, carries[k]);
    });
    part.set(space.subarray(0, part.length));
  }
}
