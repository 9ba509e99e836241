import { CAN_LOSE_PACKETS, withLoss } from '#e2e/support/loss.ts';
import { table, verdict } from '../markdown.ts';
import { loadProblem } from '../problems.ts';
import { Skipped, type Section } from '../section.ts';
import { csvOf, TabRoom } from './room.ts';
import { STOPWATCH, timeRun } from './stopwatch.ts';

const TURNS = 5;

export const section: Section = {
  title: 'With 1% of packets lost, on links that are already made',
  async run({ data, print }) {
    if (!CAN_LOSE_PACKETS) throw new Skipped('it needs nftables and a private network namespace.');
    const { shards, study } = await loadProblem(data, 'Hospitals');
    const rows: [string, number, number, number, number][] = [];
    const measure = async (room: TabRoom): Promise<void> => {
      await room.load(shards.map(csvOf));
      for (const method of ['p2d2', 'newton'] as const) {
        await room.agreeOn({ ...study, method });
        await timeRun(room);
        // Means, since a median would hide the runs that a loss hits hardest.
        let [clean, lossy, dropped] = [0, 0, 0];
        for (let turn = 0; turn < TURNS; turn++) {
          clean += (await timeRun(room)).model / TURNS;
          dropped += await withLoss(1, async () => void (lossy += (await timeRun(room)).model / TURNS));
          console.error(`${method}: turn ${turn + 1} of ${TURNS}`);
        }
        rows.push([`\`${method}\``, clean, lossy, dropped / TURNS, lossy / clean]);
      }
    };
    await TabRoom.with(shards.length, measure, STOPWATCH);
    print(table(['Hospitals, 4 tabs', 'No loss, s', '1% loss, s', 'Packets lost a run', 'Ratio'], rows));
    print(
      verdict(
        'under 2 times as long',
        rows.every((row) => row[4] < 2),
      ),
    );
  },
};
