import { InputError } from '#shared/errors.ts';

/** The secret lives in the fragment, which a browser never sends to a server. */
export const fragmentOf = (secret: string): string => `#/room/${secret}`;

export function secretIn(fragment: string): string {
  const secret = /^#\/room\/([0-9a-f]{32})$/.exec(fragment)?.[1];
  if (secret) return secret;
  throw new InputError(
    'This is not a whole invitation link: it should end in “#/room/” and 32 letters and digits. Copy it again, or ask the host for it.',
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
