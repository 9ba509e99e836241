// The only file that knows simple-peer. Its own bundle needs no polyfill, in a page or in Node.
import type { Instance, Options, SignalData } from 'simple-peer';
import SimplePeer from 'simple-peer/simplepeer.min.js';
import type { Dial } from './wire.ts';

/** simple-peer offers no event for a drained queue, and its `getStats` loses the selected pair. */
interface Internals {
  _pc: RTCPeerConnection | null;
  _channel: RTCDataChannel | null;
  _onChannelMessage(event: MessageEvent): void;
}

/** Its other errors are the network's. */
const SET_UP_FAULTS = /^ERR_(PC_CONSTRUCTOR|CREATE_(OFFER|ANSWER)|SET_(LOCAL|REMOTE)_DESCRIPTION)$/;

/** @param wrtc the WebRTC implementation, where the platform has none */
export function dialWebRtc(wrtc?: Options['wrtc']): Dial {
  return ({ initiator, ice }, events) => {
    // Unordered, so that a repeat can overtake a lost packet.
    const channelConfig = { ordered: false };
    // `ice` always has `iceServers`, if only an empty list, in place of simple-peer's public ones.
    const peer = new SimplePeer({ initiator, config: ice, channelConfig, wrtc }) as Instance & Internals;
    peer.on('signal', events.signal);
    // Past its stream, which sets a timer for each message. Text is no part of the protocol.
    peer._onChannelMessage = ({ data }) =>
      events.message(data instanceof ArrayBuffer ? new Uint8Array(data) : new Uint8Array());
    peer.on('connect', () => {
      peer._channel?.addEventListener('bufferedamountlow', events.drain);
      events.open();
    });
    peer.on('error', ({ code = '', message }: Error & { code?: string }) => {
      if (SET_UP_FAULTS.test(code)) events.refuse(message);
      events.close();
    });
    peer.on('close', events.close);

    const unlessBroken = (action: () => void): void => {
      try {
        action();
      } catch {
        // A closed channel and a malformed signal both throw, and both end the link.
        peer.destroy();
      }
    };
    return {
      get backlog() {
        return peer._channel?.bufferedAmount ?? 0;
      },
      send: (message) => unlessBroken(() => peer.send(message)),
      signal: (data) => unlessBroken(() => peer.signal(data as SignalData)),
      isRelayed: async () => usesRelay(await peer._pc?.getStats().catch(() => undefined)),
      close: () => peer.destroy(),
    };
  };
}

function usesRelay(report?: RTCStatsReport): boolean {
  const stats = new Map<string, Record<string, unknown>>();
  report?.forEach((entry) => stats.set(entry.id, entry));
  const all = [...stats.values()];
  const chosen = all.find((entry) => entry.selectedCandidatePairId)?.selectedCandidatePairId;
  // Firefox marks the pair itself.
  const pair = all.find((entry) => entry.id === chosen || entry.selected);
  return [pair?.localCandidateId, pair?.remoteCandidateId].some(
    (id) => stats.get(String(id))?.candidateType === 'relay',
  );
}
