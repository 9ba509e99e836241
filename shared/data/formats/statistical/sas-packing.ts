// The two ways in which SAS packs a row. Each must fill the row exactly.
import { check } from './input.ts';

export type Unpack = (
  packed: Uint8Array,
  from: number,
  to: number,
  rows: Uint8Array,
  start: number,
  end: number,
) => void;

/** `@`, a blank and a zero, which have commands of their own. */
const FILLERS = [64, 32, 0];

/** COMPRESS=CHAR: each command copies some bytes or repeats one. */
export const unpackRuns: Unpack = (packed, from, to, rows, start, end) => {
  let at = from;
  let filled = start;
  while (at < to) {
    const command = packed[at] >> 4;
    let count = packed[at++] & 15;
    let filler = -1;
    check(command !== 3);
    if (command === 2) count += 96;
    else if (command < 8) {
      count = count * 256 + packed[at++] + (command < 2 ? 64 + 4096 * command : command === 4 ? 18 : 17);
      if (command >= 4) filler = command === 4 ? packed[at++] : FILLERS[command - 5];
    } else if (command < 12) count += 1 + 16 * (command - 8);
    else {
      count += command === 12 ? 3 : 2;
      filler = command === 12 ? packed[at++] : FILLERS[command - 13];
    }
    check(filled + count <= end);
    while (count-- > 0) rows[filled++] = filler < 0 ? packed[at++] : filler;
  }
  check(at === to && filled === end);
};

/** COMPRESS=BINARY, or Ross's method: a bit tells a plain byte from a run or a repeat of earlier bytes. */
export const unpackRoss: Unpack = (packed, from, to, rows, start, end) => {
  let at = from;
  let filled = start;
  for (let bits = 0, mask = 0; at < to && filled < end; mask >>= 1) {
    if (mask === 0) {
      bits = packed[at++] * 256 + packed[at++];
      mask = 0x8000;
    }
    if (!(bits & mask)) {
      rows[filled++] = packed[at++];
      continue;
    }
    const command = packed[at] >> 4;
    const amount = (packed[at++] & 15) + (command > 0 ? 16 * packed[at++] : 0);
    const back = command < 2 ? 0 : amount + 3;
    let count = command < 2 ? amount + 3 + 16 * command : command === 2 ? packed[at++] + 16 : command;
    const filler = back ? 0 : packed[at++];
    check(filled + count <= end && filled - back >= start);
    for (; count > 0; count--, filled++) rows[filled] = back ? rows[filled - back] : filler;
  }
  check(at <= to && filled === end);
};
