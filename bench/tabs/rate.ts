import { setTimeout as elapse } from 'node:timers/promises';
import { table, verdict } from '../markdown.ts';
import { loadProblem } from '../problems.ts';
import type { Section } from '../section.ts';
import { median } from '../timing.ts';
import { csvOf, TabRoom } from './room.ts';

const WINDOW_MS = 3_000;
const TURNS = 5;

/**
 * Notes each data channel and the last frame's round. `bare.listen()` prepares a lock-step exchange of packets
 * of that frame's size on those channels, under a tag that the app never sees.
 */
const PROBE = `
  const { send } = RTCDataChannel.prototype;
  const bare = (globalThis.bare = { channels: new Set(), rounds: 0, until: 0 });
  RTCDataChannel.prototype.send = function (packet) {
    bare.channels.add(this);
    if (packet[0] === 0 && packet[2] === 0) bare.frame = packet;
    send.call(this, packet);
  };
  bare.appRound = () => new DataView(bare.frame.buffer).getUint32(9, true);
  bare.listen = () => {
    const [channels, packet] = [[...bare.channels], bare.frame.with(0, 255)];
    const heard = channels.map(() => 0);
    let sent = 0;
    bare.step = () => {
      while (sent < bare.until && heard.every((count) => count >= sent)) {
        bare.rounds = ++sent;
        for (const channel of channels) send.call(channel, packet);
      }
    };
    channels.forEach((channel, index) => {
      const { onmessage } = channel;
      channel.onmessage = (event) => {
        if (new Uint8Array(event.data)[0] !== 255) return onmessage(event);
        heard[index] += 1;
        bare.step();
      };
    });
  };`;

async function rateOf({ pages: [host] }: TabRoom, counter: string): Promise<number> {
  const read = (): Promise<number[]> => host.evaluate(`[${counter}, performance.now()]`);
  const [first, start] = await read();
  await elapse(WINDOW_MS);
  const [last, end] = await read();
  return (1e3 * (last - first)) / (end - start);
}

export const section: Section = {
  title: 'Rounds a second, against a bare exchange',
  async run({ data, print }) {
    const { shards, study } = await loadProblem(data, 'Hospitals');
    const rates: Record<'app' | 'bare', number[]> = { app: [], bare: [] };
    const measure = async (room: TabRoom): Promise<void> => {
      const inAll = (code: string): Promise<unknown> =>
        Promise.all(room.pages.map((page) => page.evaluate(code)));
      await room.load(shards.map(csvOf));
      // A step so short that the run outlasts the measurement.
      await room.agreeOn({ ...study, method: 'p2d2-plain', mu: 1e-4 });
      await room.press('Start');
      await room.pages[0].getByText('Running rounds').waitFor();
      await elapse(WINDOW_MS);
      await inAll('bare.listen()');
      for (let turn = 0; turn < TURNS; turn++) {
        rates.app.push(await rateOf(room, 'bare.appRound()'));
        await room.press('Pause');
        await inAll('bare.until = Infinity; bare.step()');
        rates.bare.push(await rateOf(room, 'bare.rounds'));
        await inAll('bare.until = 0');
        await room.press('Resume');
      }
    };
    await TabRoom.with(shards.length, measure, PROBE);
    const [app, bare] = [median(rates.app), median(rates.bare)];
    print(
      table(
        ['Hospitals', '`p2d2-plain`, plots on', 'Bare', 'Ratio'],
        [['4 tabs, 6 links', app, bare, app / bare]],
      ),
    );
    print(verdict('70% of the bare rate', app >= 0.7 * bare));
  },
};
