import { createHmac } from 'node:crypto';
import type { Ice } from '#shared/protocol/signaling.ts';

/** coturn checks the expiry only when a session is made: it limits when a link may begin, not how long it lasts. */
const CREDENTIAL_SECONDS = 4 * 3_600;

export interface IceOptions {
  /** STUN servers in place of this one, or `false` for none at all. */
  stun?: string[] | false;
  turn?: string[];
  /** coturn's `static-auth-secret`. */
  turnSecret?: string;
  /** Sends every link through TURN, which hides the peers' addresses from each other. */
  relayOnly?: boolean;
}

/** With no options there is no ICE server but this one, at `ownStun`, and so no third party. */
export function iceFor(options: IceOptions, peer: string, ownStun?: string): Ice {
  const { stun, turn = [], turnSecret = '', relayOnly } = options;
  const urls = ownStun ? [ownStun] : stun || [];
  const iceServers: Ice['iceServers'] = urls.length > 0 ? [{ urls }] : [];
  if (turn.length > 0) {
    const username = `${Math.floor(Date.now() / 1_000) + CREDENTIAL_SECONDS}:${peer.slice(0, 8)}`;
    const credential = createHmac('sha1', turnSecret).update(username).digest('base64');
    iceServers.push({ urls: turn, username, credential });
  }
  return { iceServers, iceTransportPolicy: relayOnly ? 'relay' : 'all' };
}
