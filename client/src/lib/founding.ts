import { fragmentOf, newRoomSecret } from '#shared/room/invitation.ts';
import type { ExampleName } from '../examples/examples.ts';

/** An empty room, or one with an example and with peers of its own. */
export type Founding = 'room' | ExampleName;

const founded = new Map<string, Founding>();

/** Makes up a room, and returns its address. Any other link to a room that the server lacks is a mistake. */
export async function found(kind: Founding): Promise<string> {
  const secret = newRoomSecret(await (await loadOwnKey()).ownKey());
  founded.set(secret, kind);
  return fragmentOf(secret);
}

export const loadOwnKey = (): Promise<{ ownKey(): Promise<string> }> => import('../store/own-key.ts');

export const foundingOf = (secret: string): Founding | undefined => founded.get(secret);
