import { splitTable } from '../../shared/data/table.ts';
import type { MethodName } from '../../shared/optim/methods/index.ts';
import { table } from '../markdown.ts';
import { loadProblem, type ProblemName } from '../problems.ts';
import type { Section } from '../section.ts';
import { csvOf, TabRoom } from './room.ts';

interface Setting {
  problem: ProblemName;
  tabs: number;
  methods: MethodName[];
  /** In milliseconds, one way, on every link. */
  delay?: number;
}

const SETTINGS: Setting[] = [
  { problem: 'Hospitals', tabs: 4, methods: ['p2d2', 'p2d2-plain'] },
  { problem: 'Hospitals', tabs: 4, methods: ['p2d2', 'p2d2-plain'], delay: 50 },
  { problem: 'MNIST', tabs: 20, methods: ['p2d2', 'p2d2-plain'] },
  { problem: 'Spam', tabs: 32, methods: ['p2d2'] },
];

const delayingBy = (delay: number): string => `
  const { send } = RTCDataChannel.prototype;
  RTCDataChannel.prototype.send = function (packet) {
    setTimeout(() => this.readyState === 'open' && send.call(this, packet), ${delay});
  };`;

export const section: Section = {
  title: 'From Start to the model, in real tabs',
  async run({ data, print }) {
    const rows: (string | number)[][] = [];
    for (const { problem, tabs, methods, delay = 0 } of SETTINGS) {
      const { tables, study } = await loadProblem(data, problem);
      const shards = tables.length > 1 ? tables : splitTable(tables[0], tabs);
      const measure = async (room: TabRoom): Promise<void> => {
        await room.load(shards.map(csvOf));
        for (const method of methods) {
          await room.agreeOn({ ...study, method });
          const { seconds, rounds } = await room.run();
          rows.push([`${problem}, \`${method}\``, tabs, delay, rounds, seconds]);
          console.error(rows.at(-1)?.join(' '));
        }
      };
      await TabRoom.with(tabs, measure, delay > 0 ? delayingBy(delay) : '');
    }
    print(table(['Problem and method', 'Tabs', 'Link delay, ms', 'Rounds', 'Seconds'], rows));
  },
};
