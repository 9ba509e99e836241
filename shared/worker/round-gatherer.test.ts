import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { encodeFrame, type FrameKind } from '#shared/protocol/frame.ts';
import { LONGEST_HOLD_MS, RoundGatherer } from './round-gatherer.ts';

const frameOf = (kind: FrameKind, round: number, epoch = 7) =>
  encodeFrame({ kind, epoch, round, depth: 0, payload: new Uint8Array() });

let gatherer: RoundGatherer;
let senders: number[][];

beforeEach(() => {
  vi.useFakeTimers();
  senders = [];
  gatherer = new RoundGatherer(7, [1, 2, 5], (parcels) => senders.push(parcels.map(([from]) => from)));
});
afterEach(() => void vi.useRealTimers());

test('a round crosses once and without delay, even if a neighbour is ahead', () => {
  gatherer.add(2, frameOf('round', 0));
  gatherer.add(1, frameOf('round', 0));
  gatherer.add(2, frameOf('round', 1));
  expect(senders).toEqual([]);
  gatherer.add(5, frameOf('round', 0));
  gatherer.add(5, frameOf('round', 1));
  gatherer.add(1, frameOf('round', 1));
  expect(senders).toEqual([
    [2, 1, 2, 5],
    [5, 1],
  ]);
});

test.each([
  ['a total', frameOf('total', 0)],
  ['a round of another epoch', frameOf('round', 90, 6)],
  ['a malformed frame', new Uint8Array(3)],
])('%s crosses at once and in order, and the round still ends on time', (_, frame) => {
  gatherer.add(1, frameOf('round', 0));
  gatherer.add(2, frame);
  gatherer.add(5, frameOf('round', 0));
  gatherer.add(2, frameOf('round', 0));
  expect(senders).toEqual([
    [1, 2],
    [5, 2],
  ]);
});

test('a round that nobody else is in reaches the agent all the same', () => {
  for (const round of [3, 4]) {
    gatherer.add(1, frameOf('round', round));
    vi.advanceTimersByTime(LONGEST_HOLD_MS);
  }
  expect(senders).toEqual([[1], [1]]);
});

test('a flood is not hoarded', () => {
  for (let round = 0; round < 700; round++) gatherer.add(1, frameOf('round', round));
  expect(senders.flat()).toHaveLength(700);
});
