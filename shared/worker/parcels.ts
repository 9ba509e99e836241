/** A frame, and the neighbour that it is from or for. */
export type Parcel = [peer: number, frame: Uint8Array];

/** Parcels in one buffer, which can be handed to another thread. A buffer costs more than the bytes of a round. */
export interface Crate {
  buffer: ArrayBuffer;
  /** For each parcel: the neighbour, and its frame's offset and length. */
  places: number[];
}

/** So that a frame's numbers can be read in place. */
const ALIGNMENT = 8;

/** A frame for several neighbours in a row is packed once. */
export function pack(parcels: readonly Parcel[]): Crate {
  const isRepeat = (index: number): boolean => index > 0 && parcels[index][1] === parcels[index - 1][1];
  const places: number[] = [];
  let [offset, end] = [0, 0];
  parcels.forEach(([peer, { length }], index) => {
    if (!isRepeat(index)) offset = ALIGNMENT * Math.ceil(end / ALIGNMENT);
    end = offset + length;
    places.push(peer, offset, length);
  });
  const bytes = new Uint8Array(end);
  parcels.forEach(([, frame], index) => isRepeat(index) || bytes.set(frame, places[3 * index + 1]));
  return { buffer: bytes.buffer, places };
}

export function unpack({ buffer, places }: Crate, take: (...parcel: Parcel) => void): void {
  for (let at = 0; at < places.length; at += 3) {
    take(places[at], new Uint8Array(buffer, places[at + 1], places[at + 2]));
  }
}
