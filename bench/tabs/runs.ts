import { splitTable } from '#shared/data/table.ts';
import type { MethodName } from '#shared/optim/methods/index.ts';
import type { StepSizes } from '#shared/optim/methods/method.ts';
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
  /** For the published method, on the graph that they were tuned for. Its automatic step would take hours. */
  tuned?: StepSizes;
}

const SETTINGS: Setting[] = [
  { problem: 'Hospitals', tabs: 4, methods: ['p2d2', 'p2d2-plain'] },
  { problem: 'Hospitals', tabs: 4, methods: ['p2d2', 'p2d2-plain'], delay: 50 },
  { problem: 'MNIST', tabs: 20, methods: ['p2d2', 'p2d2-plain'], tuned: { mu: 161, alpha: 0.25 } },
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
    for (const { problem, tabs, methods, delay = 0, tuned } of SETTINGS) {
      const { tables, study } = await loadProblem(data, problem);
      const shards = tables.length > 1 ? tables : splitTable(tables[0], tabs);
      const measure = async (room: TabRoom): Promise<void> => {
        await room.load(shards.map(csvOf));
        if (tuned) await room.pages[0].getByLabel('Topology').selectOption('random');
        for (const method of methods) {
          await room.agreeOn({ ...study, method, ...(method !== 'p2d2' && tuned) });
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
