import { connectTo, type Line } from '#shared/mesh/socket.ts';
import { newSecret, Seal } from '#shared/masking/seal.ts';
import { PROTOCOL_VERSION, type ServerMessage } from '#shared/protocol/signaling.ts';
import { table } from './markdown.ts';
import type { Section } from './section.ts';
import { megabytesOf, withServer } from './served.ts';
import { median, timed } from './timing.ts';

const [ROOMS, PEERS] = [200, 10];
/** Rooms that fill at the same time. */
const AT_ONCE = 10;

function join(url: string, seal: Seal, founds: boolean): Promise<Line> {
  const hello = { room: seal.room, token: newSecret(), card: seal.close('card', {}), founds, charter: null };
  return new Promise((resolve, reject) => {
    const line = connectTo(url)({
      open: () => line.send({ type: 'hello', version: PROTOCOL_VERSION, ...hello }),
      message: (message) => (message as ServerMessage).type === 'welcome' && resolve(line),
      lost: () => reject(new Error('The server dropped a client.')),
    });
  });
}

export const section: Section = {
  title: 'The signaling server',
  run: ({ print }) =>
    withServer(async (url, pid) => {
      const joins: { seconds: number; result: Line }[] = [];
      const fillRoom = async (): Promise<void> => {
        const seal = new Seal(newSecret());
        for (let peer = 0; peer < PEERS; peer++) joins.push(await timed(() => join(url, seal, peer === 0)));
      };
      const idle = megabytesOf(pid, 'VmRSS');
      const all = await timed(async () => {
        for (let room = 0; room < ROOMS; room += AT_ONCE)
          await Promise.all(Array.from({ length: AT_ONCE }, fillRoom));
      });
      const full = megabytesOf(pid, 'VmRSS');
      for (const { result } of joins) result.close();
      const times = joins.map(({ seconds }) => 1e3 * seconds);
      const tenth = times.length / 10;
      print(
        table(
          [
            'Clients, rooms',
            'Idle, MB',
            'Full, MB',
            'All joined, s',
            'Median join, ms',
            'Last tenth ÷ first',
          ],
          [
            [
              `${joins.length}, ${ROOMS}`,
              ...[idle, full, all.seconds, median(times)],
              median(times.slice(-tenth)) / median(times.slice(0, tenth)),
            ],
          ],
        ),
      );
    }),
};
