import { newSecret } from '#shared/masking/seal.ts';
import { fragmentOf } from '#shared/room/invitation.ts';
import type { ExampleName } from '../examples/examples.ts';

/** An empty room, or one with an example and with peers of its own. */
export type Founding = 'room' | ExampleName;

const founded = new Map<string, Founding>();

/** Makes up a room, and returns its address. Any other link to a room that the server lacks is a mistake. */
export function found(kind: Founding): string {
  const secret = newSecret();
  founded.set(secret, kind);
  return fragmentOf(secret);
}

export const foundingOf = (secret: string): Founding | undefined => founded.get(secret);
