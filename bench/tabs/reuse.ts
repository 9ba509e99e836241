import { splitTable } from '#shared/data/table.ts';
import { table, verdict } from '../markdown.ts';
import { loadProblem } from '../problems.ts';
import type { Section } from '../section.ts';
import { csvOf, TabRoom } from './room.ts';
import { STOPWATCH, timeRun, type RunTimes } from './stopwatch.ts';

const TABS = 16;

export const section: Section = {
  title: 'A second run, on the links of the first',
  async run({ data, print }) {
    const { shards, study } = await loadProblem(data, 'Hospitals');
    const measure = async (room: TabRoom): Promise<RunTimes[]> => {
      await room.load(shards.flatMap((shard) => splitTable(shard, TABS / shards.length)).map(csvOf));
      await room.agreeOn(study);
      return [await timeRun(room), await timeRun(room)];
    };
    const runs = await TabRoom.with(TABS, measure, STOPWATCH);
    print(
      table(
        [
          `Hospitals, ${TABS} tabs`,
          'To the first round, s',
          'To the model, s',
          'Epoch',
          'Anyone named silent',
        ],
        runs.map(({ round, model, epoch, wasAnyoneSilent }, run) => [
          `Run ${run + 1}`,
          round,
          model,
          epoch,
          wasAnyoneSilent ? 'yes' : 'no',
        ]),
      ),
    );
    print(verdict('the first round in a quarter of the time', runs[1].round <= runs[0].round / 4));
  },
};
