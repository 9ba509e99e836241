import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesOf, decodeFrame, encodeFrame, FRAME_KINDS, FrameError, readVector } from './frame.ts';

const tag = fc.nat({ max: 2 ** 32 - 1 });

test('a frame keeps its tags and every bit of its vector, at any alignment', () => {
  const frames = fc.record({
    kind: fc.constantFrom(...FRAME_KINDS),
    epoch: tag,
    lane: fc.nat(65_535),
    round: tag,
    depth: tag,
  });
  const property = fc.property(
    frames,
    fc.float64Array({ noNaN: true, noDefaultInfinity: true }),
    fc.nat(7),
    (tags, vector, shift) => {
      const shifted = new Uint8Array([
        ...new Array(shift),
        ...encodeFrame({ ...tags, payload: bytesOf(vector) }),
      ]);
      const { payload, ...read } = decodeFrame(shifted.subarray(shift));
      expect(read).toEqual({ ...tags });
      expect(readVector(payload, vector.length)).toEqual(vector);
    },
  );
  fc.assert(property, { seed: 1 });
});

test('arbitrary bytes give finite numbers or a FrameError', () => {
  const property = fc.property(
    fc.nat(2),
    fc.nat(7),
    fc.uint8Array({ maxLength: 60, size: 'max' }),
    (version, kind, rest) => {
      let vector = new Float64Array();
      try {
        const { payload } = decodeFrame(Uint8Array.of(version, kind, ...rest));
        vector = readVector(payload, payload.length >> 3);
      } catch (error) {
        expect(error).toBeInstanceOf(FrameError);
      }
      expect(vector.every(Number.isFinite)).toBe(true);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 3_000 });
});
