import { expect, test } from 'vitest';
import { pack, unpack, type Parcel } from './parcels.ts';

test('frames come out whole and aligned, and one for several neighbours is held once', () => {
  const shared = new Uint8Array(1_001).fill(7).subarray(1);
  const parcels: Parcel[] = [
    [4, Uint8Array.of(1, 2, 3)],
    [0, new Uint8Array()],
    [1, shared],
    [2, shared],
    [1, Uint8Array.of(9)],
  ];
  const crate = pack(parcels);
  expect(crate.buffer.byteLength).toBeLessThan(2 * shared.length);

  const arrived: Parcel[] = [];
  unpack(structuredClone(crate, { transfer: [crate.buffer] }), (...parcel) => arrived.push(parcel));
  expect(arrived).toEqual(parcels);
  expect(arrived.filter(([, frame]) => frame.byteOffset % 8 !== 0)).toEqual([]);
});
