import { TAGS } from '#shared/mesh/packets.ts';
import { FRAME_KINDS } from '#shared/protocol/frame.ts';
import type { TabRoom } from './room.ts';

/** Notes in the page when things happen, so that the driver's own delays do not count. */
export const STOPWATCH = `
  globalThis.marks = {};
  addEventListener('click', () => (marks.click = Date.now()), true);
  const { send } = RTCDataChannel.prototype;
  const seen = new WeakSet();
  RTCDataChannel.prototype.send = function (packet) {
    if (packet[0] === ${TAGS.last} && !seen.has(packet)) {
      seen.add(packet);
      // Until it has drawn again, the page may still show the last run's end.
      if (!marks.model) requestAnimationFrame(() => requestAnimationFrame(() => (marks.isDrawn = true)));
      marks.model = Date.now();
      marks.epoch = new DataView(packet.buffer, packet.byteOffset).getUint32(5, true);
      if (packet[2] === ${FRAME_KINDS.indexOf('round')}) marks.round ??= Date.now();
    }
    send.call(this, packet);
  };
  new MutationObserver(() => {
    if (/gone (silent|quiet)/.test(document.querySelector('.bar')?.textContent)) marks.silent = true;
  }).observe(document, { subtree: true, characterData: true });`;

type Marks = Record<'click' | 'round' | 'model' | 'epoch', number> & { silent?: true; isDrawn?: true };

const hasModel = (): unknown =>
  (globalThis as { marks?: Marks }).marks?.isDrawn && document.querySelector('.bar.good');

interface Upsets {
  /** The one that the run ended in. */
  epoch: number;
  wasAnyoneSilent: boolean;
}

export async function upsetsOf(room: TabRoom): Promise<Upsets> {
  const all = await room.inAll<Marks>('marks');
  return { epoch: all[0].epoch, wasAnyoneSilent: all.some(({ silent }) => silent) };
}

export interface RunTimes extends Upsets {
  /** Seconds from Start until every tab has sent its first round, and its last frame. */
  round: number;
  model: number;
}

export async function timeRun(room: TabRoom): Promise<RunTimes> {
  for (const page of room.pages) await page.evaluate('marks = {}');
  await room.press('Start');
  const all: Marks[] = [];
  for (const page of room.pages) {
    await page.waitForFunction(hasModel, null, { polling: 200 });
    all.push(await page.evaluate('marks'));
  }
  const until = (mark: 'round' | 'model'): number =>
    (Math.max(...all.map((marks) => marks[mark])) - all[0].click) / 1e3;
  return {
    round: until('round'),
    model: until('model'),
    ...(await upsetsOf(room)),
  };
}
