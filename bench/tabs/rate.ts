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
const ECHO = '/echo.js';

/**
 * `bare.listen()` prepares a lock-step exchange on the app's own channels, under a tag that the app never sees.
 * Its packets are the size of the smallest round frame. With `hops`, each round also visits a worker that does nothing.
 */
const BARE = `
  const { send } = RTCDataChannel.prototype;
  const bare = (globalThis.bare = { channels: new Set() });
  RTCDataChannel.prototype.send = function (packet) {
    if (packet.length >= probe.roundBytes) bare.channels.add(this);
    send.call(this, packet);
  };
  bare.listen = (hops) => {
    const channels = [...bare.channels].filter(({ readyState }) => readyState === 'open');
    const packet = new Uint8Array(probe.roundBytes).fill(255);
    const heard = channels.map(() => 0);
    [bare.rounds, bare.until] = [0, 0];
    const sendRound = () => channels.forEach((channel) => send.call(channel, packet));
    if (hops) (bare.echo ??= new Worker('${ECHO}')).onmessage = sendRound;
    bare.step = () => {
      while (bare.rounds < bare.until && heard.every((count) => count >= bare.rounds)) {
        bare.rounds += 1;
        if (hops) bare.echo.postMessage(packet.buffer);
        else sendRound();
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

type Turn = Record<'app' | 'bare' | 'hopping', Pace> & { links: number };

/** A run is paused early for the bare exchanges, and is then timed to its last round, checks included. */
async function takeTurn(room: TabRoom): Promise<Turn> {
  const mark = (code: string): Promise<Mark> => room.pages[0].evaluate(code);
  const pausing = mark(`probe.reach(10).then(() =>
    [...document.querySelectorAll('.bar button')].find((button) => button.innerText === 'Pause').click())`);
  await room.press('Start');
  await pausing;
  for (const page of room.pages) await page.getByText('Paused by').waitFor();

  let ends: number[] = [];
  const exchange = async (hops: boolean): Promise<Pace> => {
    ends = await room.inAll<number>(`bare.listen(${hops})`);
    await room.inAll('bare.until = Infinity; bare.step()');
    const now = '({ round: bare.rounds, at: performance.now() })';
    const pace = await paceOf(room, await mark(now), () => elapse(WINDOW_MS).then(() => mark(now)));
    await room.inAll('bare.until = 0');
    return pace;
  };
  const [bare, hopping] = [await exchange(false), await exchange(true)];

  const resumed = mark('probe.reach(0)');
  await room.press('Resume');
  const app = await paceOf(room, await resumed, () => room.finish().then(() => mark('probe.last')));
  return { app, bare, hopping, links: ends.reduce((sum, count) => sum + count) / 2 };
}

export const section: Section = {
  title: 'Rounds a second, against a bare exchange',
  async run({ data, print }) {
    // The hospitals are done in too few rounds.
    const { tables, study } = await loadProblem(data, 'WDBC');
    const turns: Turn[] = [];
    const measure = async (room: TabRoom): Promise<void> => {
      for (const page of room.pages) {
        const body = 'onmessage = ({ data }) => postMessage(data);';
        await page.route(`**${ECHO}`, (route) => route.fulfill({ contentType: 'text/javascript', body }));
      }
      await room.load(splitTable(tables[0], TABS).map(csvOf));
      await room.agreeOn(study);
      while (turns.length < TURNS) {
        turns.push(await takeTurn(room));
        console.error(JSON.stringify(turns.at(-1)));
      }
    };
    await TabRoom.with(TABS, measure, PROBE + BARE);
    const usual = (side: 'app' | 'bare' | 'hopping', part: keyof Pace): number =>
      median(turns.map((turn) => turn[side][part]));
    const sides = [
      ['Bare', 'bare'],
      ['Bare, by way of an idle worker', 'hopping'],
      ['`p2d2`, masks and plots on', 'app'],
    ] as const;
    print(
      table(
        [`WDBC, ${TABS} tabs, ${turns[0].links} links`, 'Rounds a second', '÷ bare', 'Processor a round, ms'],
        sides.map(([name, side]) => [
          name,
          usual(side, 'rate'),
          usual(side, 'rate') / usual('bare', 'rate'),
          usual(side, 'milliseconds'),
        ]),
      ),
    );
    print(verdict('80% of the bare rate', usual('app', 'rate') >= 0.8 * usual('bare', 'rate')));
  },
};
