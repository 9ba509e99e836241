import { InputError } from '#shared/errors.ts';
import { newSecret } from '#shared/masking/seal.ts';
import { digestOf } from '#shared/protocol/signaling.ts';

const RANDOM_DIGITS = 32;

/** Random, and then a commitment to the founder's key. The room's id follows from both, so neither can be changed. */
export function newRoomSecret(founder: string, random = newSecret()): string {
  return random + digestOf(`p2d2 founder ${random} ${founder}`);
}

/** The links of earlier releases do not. In their rooms the server says who the host is. */
export const namesFounder = (secret: string): boolean => secret.length > RANDOM_DIGITS;

export const isFounder = (secret: string, key: string): boolean =>
  secret === newRoomSecret(key, secret.slice(0, RANDOM_DIGITS));

/** The secret lives in the fragment, which a browser never sends to a server. */
export const fragmentOf = (secret: string): string => `#/room/${secret}`;

export function secretIn(fragment: string): string {
  const secret = /^#\/room\/([0-9a-f]{32}|[0-9a-f]{64})$/.exec(fragment)?.[1];
  if (secret) return secret;
  throw new InputError(
    'This is not a whole invitation link: it should end in “#/room/” and 64 letters and digits. Copy it again, or ask the host for it.',
  );
}

const isLocal = ({ hostname }: URL): boolean =>
  /^((.+\.)?localhost|127\..+|\[::1?\]|0\.0\.0\.0)$/.test(hostname);

/**
 * A link for other devices, if there is one: they cannot open `localhost`.
 * @param address where the server says that others reach it
 */
export function sharedLink(page: string, address: string | null, secret: string): string | undefined {
  const base = isLocal(new URL(page)) ? address : page;
  return base ? new URL(fragmentOf(secret), base).href : undefined;
}
