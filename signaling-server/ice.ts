import { createHmac } from 'node:crypto';
import type { Ice } from '#shared/protocol/signaling.ts';

/** coturn checks the expiry again whenever a relay is renewed, so it must outlast a long run. */
const CREDENTIAL_SECONDS = 4 * 3_600;

export interface IceOptions {
  stun?: string[];
  turn?: string[];
  /** coturn's `static-auth-secret`. */
  turnSecret?: string;
  /** Sends every link through TURN, which hides the peers' addresses from each other. */
  relayOnly?: boolean;
}

/** With no options there is no ICE server at all, and so no third party. */
export function iceFor({ stun = [], turn = [], turnSecret = '', relayOnly }: IceOptions, peer: string): Ice {
  const iceServers: Ice['iceServers'] = stun.length > 0 ? [{ urls: stun }] : [];
  if (turn.length > 0) {
    const username = `${Math.floor(Date.now() / 1_000) + CREDENTIAL_SECONDS}:${peer.slice(0, 8)}`;
    const credential = createHmac('sha1', turnSecret).update(username).digest('base64');
    iceServers.push({ urls: turn, username, credential });
  }
  return { iceServers, iceTransportPolicy: relayOnly ? 'relay' : 'all' };
}
