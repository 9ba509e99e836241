import type { Page } from '@playwright/test';

/**
 * Runs in the page before the app. It records what leaves on the data channels, and can hold back the frames
 * from a given round or exchange on, which pins a run in its middle. Heartbeats pass, so the tab looks busy, not silent.
 */
export function installTap() {
  const [FRAME_TAGS, COUNT_AT] = [[0, 1], { round: 9, exchange: 13 }];
  const { send } = RTCDataChannel.prototype;
  // A repeat is the same array again, and is recorded once.
  const seen = new WeakSet();
  const tap = {
    sent: [] as Uint8Array[],
    channels: new Set<RTCDataChannel>(),
    holdFrom: Infinity,
    unit: 'round',
    held: [] as [RTCDataChannel, Uint8Array][],
    release(until = Infinity) {
      tap.holdFrom = until;
      for (const [channel, packet] of tap.held.splice(0))
        if (channel.readyState === 'open') send.call(channel, packet);
    },
  };
  Object.assign(window, { tap });
  RTCDataChannel.prototype.send = function (packet) {
    if (!seen.has(packet)) tap.sent.push(packet.slice());
    seen.add(packet);
    tap.channels.add(this);
    const isFrame = FRAME_TAGS.includes(packet[0]);
    const count =
      isFrame && new DataView(packet.buffer, packet.byteOffset).getUint32(COUNT_AT[tap.unit], true);
    if (isFrame && (tap.held.length > 0 || count >= tap.holdFrom)) tap.held.push([this, packet]);
    else send.call(this, packet);
  };
}

export const holdFrom = (page: Page, holdFrom: number, unit: 'round' | 'exchange') =>
  page.evaluate((hold) => void Object.assign(window.tap, hold), { holdFrom, unit });
export const untilHeld = (page: Page) => page.waitForFunction(() => window.tap.held.length > 0);
export const release = (page: Page, until?: number) =>
  page.evaluate((until) => window.tap.release(until), until);

export async function packetsFrom(page: Page): Promise<Buffer[]> {
  const packets = await page.evaluate(() => window.tap.sent.map((packet) => [...packet]));
  return packets.map((bytes) => Buffer.from(bytes));
}
