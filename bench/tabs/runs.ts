import { splitTable } from '#shared/data/table.ts';
import type { MethodName } from '#shared/optim/methods/index.ts';
import { table } from '../markdown.ts';
import { loadProblem, type ProblemName } from '../problems.ts';
import { Skipped, type Section } from '../section.ts';
import { csvOf, TabRoom } from './room.ts';
import { STOPWATCH, upsetsOf } from './stopwatch.ts';

interface Row {
  problem: ProblemName;
  tabs: number;
  /** In milliseconds, one way, on every link. */
  delay: number;
  method: MethodName;
}

const SETTINGS: Omit<Row, 'method'>[] = [
  { problem: 'Hospitals', tabs: 4, delay: 0 },
  { problem: 'Hospitals', tabs: 4, delay: 50 },
  { problem: 'MNIST', tabs: 20, delay: 0 },
  { problem: 'Spam', tabs: 32, delay: 0 },
];
const ROWS = SETTINGS.flatMap((setting) =>
  (['p2d2', 'newton'] as const).map((method): Row => ({ ...setting, method })),
);

const nameOf = ({ problem, method, tabs, delay }: Row): string =>
  `${problem}, ${method}, ${tabs} tabs, ${delay} ms`;

export const delayingBy = (delay: number): string => `
  const { send } = RTCDataChannel.prototype;
  RTCDataChannel.prototype.send = function (packet) {
    setTimeout(() => this.readyState === 'open' && send.call(this, packet), ${delay});
  };`;

export const section: Section = {
  title: 'From Start to the model, in real tabs',
  async run({ data, only = '', print }) {
    const chosen = ROWS.filter((row) => nameOf(row).includes(only));
    if (chosen.length === 0) throw new Skipped(`"${only}" is in none of: ${ROWS.map(nameOf).join('; ')}.`);
    const lines: (string | number)[][] = [];
    // Each row has a room of its own, so that none finds its links made.
    for (const { problem, tabs, method, delay } of chosen) {
      const { tables, study } = await loadProblem(data, problem);
      const shards = tables.length > 1 ? tables : splitTable(tables[0], tabs);
      const measure = async (room: TabRoom): Promise<void> => {
        await room.load(shards.map(csvOf));
        await room.agreeOn({ ...study, method });
        const before = await room.processorSeconds();
        const { seconds, rounds } = await room.run();
        const processor = (await room.processorSeconds()) - before;
        const { epoch, wasAnyoneSilent } = await upsetsOf(room);
        const upsets = [epoch, wasAnyoneSilent ? 'yes' : 'no'];
        lines.push([`${problem}, \`${method}\``, tabs, delay, rounds, seconds, processor, ...upsets]);
        console.error(lines.at(-1)?.join(' '));
      };
      await TabRoom.with(tabs, measure, `{${STOPWATCH}} {${delay > 0 ? delayingBy(delay) : ''}}`);
    }
    print(
      table(
        [
          'Problem and method',
          'Tabs',
          'Link delay, ms',
          'Rounds or steps',
          'Seconds',
          'Processor, s',
          'Epochs',
          'Anyone named silent',
        ],
        lines,
      ),
    );
  },
};
