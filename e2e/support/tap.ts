import type { Page } from '@playwright/test';

/**
 * Runs in the page before the app. It records what leaves on the data channels, and can hold back the frames
 * from a given round on, which pins a run in its middle. Heartbeats pass, so the tab looks busy, not silent.
 */
export function installTap() {
  const [FRAME_TAGS, ROUND_AT] = [[0, 1], 9];
  const { send } = RTCDataChannel.prototype;
  const tap = {
    sent: [] as Uint8Array[],
    channels: new Set<RTCDataChannel>(),
    holdFrom: Infinity,
    held: [] as [RTCDataChannel, Uint8Array][],
    release() {
      tap.holdFrom = Infinity;
      for (const [channel, packet] of tap.held.splice(0))
        if (channel.readyState === 'open') send.call(channel, packet);
    },
  };
  Object.assign(window, { tap });
  RTCDataChannel.prototype.send = function (packet) {
    tap.sent.push(packet.slice());
    tap.channels.add(this);
    const isFrame = FRAME_TAGS.includes(packet[0]);
    const round = isFrame && new DataView(packet.buffer, packet.byteOffset).getUint32(ROUND_AT, true);
    if (isFrame && (tap.held.length > 0 || round >= tap.holdFrom)) tap.held.push([this, packet]);
    else send.call(this, packet);
  };
}

export const holdFrom = (page: Page, round: number) =>
  page.evaluate((round) => void (window.tap.holdFrom = round), round);
export const untilHeld = (page: Page) => page.waitForFunction(() => window.tap.held.length > 0);
export const release = (page: Page) => page.evaluate(() => window.tap.release());

export async function packetsFrom(page: Page): Promise<Buffer[]> {
  const packets = await page.evaluate(() => window.tap.sent.map((packet) => [...packet]));
  return packets.map((bytes) => Buffer.from(bytes));
}
