import { setTimeout as elapse } from 'node:timers/promises';
import { splitTable } from '#shared/data/table.ts';
import { table, verdict } from '../markdown.ts';
import { loadProblem } from '../problems.ts';
import type { Section } from '../section.ts';
import { median } from '../timing.ts';
import { PROBE } from './probe.ts';
import { csvOf, TabRoom } from './room.ts';

const TABS = 4;
const WINDOW_MS = 3_000;
const TURNS = 5;

/**
 * `bare.listen()` prepares a lock-step exchange on the app's own channels, under a tag that the app never sees.
 * Its packets are the size of the smallest round frame.
 */
const BARE = `
  const { send } = RTCDataChannel.prototype;
  const bare = (globalThis.bare = { channels: new Set() });
  RTCDataChannel.prototype.send = function (packet) {
    if (packet.length >= probe.roundBytes) bare.channels.add(this);
    send.call(this, packet);
  };
  bare.listen = () => {
    const channels = [...bare.channels].filter(({ readyState }) => readyState === 'open');
    const packet = new Uint8Array(probe.roundBytes).fill(255);
    const heard = channels.map(() => 0);
    [bare.rounds, bare.until] = [0, 0];
    bare.step = () => {
      while (bare.rounds < bare.until && heard.every((count) => count >= bare.rounds)) {
        bare.rounds += 1;
        for (const channel of channels) send.call(channel, packet);
      }
    };
    channels.forEach((channel, index) => {
      const onmessage = (channel.toApp ??= channel.onmessage);
      channel.onmessage = (event) => {
        if (new Uint8Array(event.data)[0] !== 255) return onmessage(event);
        heard[index] += 1;
        bare.step();
      };
    });
    return channels.length;
  };`;

interface Mark {
  round: number;
  at: number;
}

interface Pace {
  rate: number;
  /** Of processor time for each round, in all tabs together. */
  milliseconds: number;
}

/** From the host's mark `from` until the one that `to` gives. */
async function paceOf(room: TabRoom, from: Mark, to: () => Promise<Mark>): Promise<Pace> {
  const before = await room.processorSeconds();
  const { round, at } = await to();
  const processor = (await room.processorSeconds()) - before;
  const rounds = round - from.round;
  return { rate: (1e3 * rounds) / (at - from.at), milliseconds: (1e3 * processor) / rounds };
}

/** A run is paused early for the bare exchange, and is then timed to its last round, checks included. */
async function takeTurn(room: TabRoom): Promise<{ app: Pace; bare: Pace; links: number }> {
  const mark = (code: string): Promise<Mark> => room.pages[0].evaluate(code);
  const pausing = mark(`probe.reach(10).then(() =>
    [...document.querySelectorAll('.bar button')].find((button) => button.innerText === 'Pause').click())`);
  await room.press('Start');
  await pausing;
  for (const page of room.pages) await page.getByText('Paused by').waitFor();

  const ends = await room.inAll<number>('bare.listen()');
  await room.inAll('bare.until = Infinity; bare.step()');
  const bareMark = '({ round: bare.rounds, at: performance.now() })';
  const bare = await paceOf(room, await mark(bareMark), () => elapse(WINDOW_MS).then(() => mark(bareMark)));
  await room.inAll('bare.until = 0');

  const resumed = mark('probe.reach(0)');
  await room.press('Resume');
  const app = await paceOf(room, await resumed, () => room.finish().then(() => mark('probe.last')));
  return { app, bare, links: ends.reduce((sum, count) => sum + count) / 2 };
}

export const section: Section = {
  title: 'Rounds a second, against a bare exchange',
  async run({ data, print }) {
    // The hospitals are done in too few rounds.
    const { tables, study } = await loadProblem(data, 'WDBC');
    const turns: Awaited<ReturnType<typeof takeTurn>>[] = [];
    const measure = async (room: TabRoom): Promise<void> => {
      await room.load(splitTable(tables[0], TABS).map(csvOf));
      await room.agreeOn(study);
      while (turns.length < TURNS) {
        turns.push(await takeTurn(room));
        console.error(JSON.stringify(turns.at(-1)));
      }
    };
    await TabRoom.with(TABS, measure, PROBE + BARE);
    const lineOf = (name: string, part: keyof Pace): [string, number, number, number] => {
      const [app, bare] = (['app', 'bare'] as const).map((side) =>
        median(turns.map((turn) => turn[side][part])),
      );
      return [name, app, bare, app / bare];
    };
    const rates = lineOf('Rounds a second', 'rate');
    print(
      table(
        [`WDBC, ${TABS} tabs, ${turns[0].links} links`, '`p2d2`, masks and plots on', 'Bare', 'Ratio'],
        [rates, lineOf('Processor a round, ms', 'milliseconds')],
      ),
    );
    print(verdict('80% of the bare rate', rates[3] >= 0.8));
  },
};
