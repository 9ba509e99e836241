import { splitTable } from '#shared/data/table.ts';
import { table, verdict } from '../markdown.ts';
import { loadProblem } from '../problems.ts';
import type { Section } from '../section.ts';
import { PROBE } from './probe.ts';
import { csvOf, TabRoom } from './room.ts';

const [FEW, MANY] = [4, 32];

export const section: Section = {
  title: 'Processor time for each message, from Start to the model',
  async run({ data, print }) {
    const { tables, study } = await loadProblem(data, 'Spam');
    const measure = async (room: TabRoom): Promise<number[]> => {
      await room.load(splitTable(tables[0], room.pages.length).map(csvOf));
      await room.agreeOn(study);
      const before = await room.processorSeconds();
      const { seconds, rounds } = await room.run();
      const processor = (await room.processorSeconds()) - before;
      // The agents' frames alone: heartbeats and signals add to the cost, and not to the count.
      const messages = (await room.inAll<number>('probe.frames')).reduce((sum, count) => sum + count);
      return [rounds, messages, seconds, processor, (1e3 * processor) / messages];
    };
    const few = await TabRoom.with(FEW, measure, PROBE);
    const many = await TabRoom.with(MANY, measure, PROBE);
    const ratio = many[many.length - 1] / few[few.length - 1];
    print(
      table(
        ['Spam, `p2d2`', 'Rounds', 'Messages', 'Seconds', 'Processor, s', 'A message, ms', `÷ ${FEW} tabs`],
        [
          [`${FEW} tabs`, ...few, 1],
          [`${MANY} tabs`, ...many, ratio],
        ],
      ),
    );
    print(verdict(`in ${MANY} tabs within 1.5 times of that in ${FEW}`, ratio <= 1.5));
  },
};
