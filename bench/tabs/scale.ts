import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { seededRandom } from '#shared/random.ts';
import { parseStudy } from '#shared/study/study.ts';
import { table, verdict } from '../markdown.ts';
import type { Section } from '../section.ts';
import { megabytesOf } from '../served.ts';
import { timed } from '../timing.ts';
import { TabRoom } from './room.ts';

const SIZES = [100_000, 300_000, 1_000_000];
const BATCH = 1_000;
const NAMES = Array.from({ length: 50 }, (_, j) => `x${j + 1}`);
const STUDY = parseStudy({
  target: 'y',
  loss: 'logistic',
  features: NAMES.map((name) => ({ name, type: 'numeric' })),
  l1: 0.001,
});

const WATCH_TASKS = `
  globalThis.longestTask = 0;
  new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries()) longestTask = Math.max(longestTask, duration);
  }).observe({ type: 'longtask' });`;

function writeRows(path: string, rows: number): string {
  const random = seededRandom(rows);
  const line = (): string => {
    const x = NAMES.map(() => random() - 0.5);
    const y = Number(random() < 1 / (1 + Math.exp(3 * x[0] - 2 * x[1] + x[2])));
    return `${x.map((value) => value.toFixed(4))},${y}\n`;
  };
  writeFileSync(path, `${NAMES},y\n`);
  for (let row = 0; row < rows; row += BATCH)
    appendFileSync(path, Array.from({ length: BATCH }, line).join(''));
  return path;
}

/** The host holds the rows, and a second tab holds a thousand. */
async function measure(
  room: TabRoom,
  files: string[],
): Promise<Record<'read' | 'fit' | 'memory' | 'task', number>> {
  const devtools = await room.browser.newBrowserCDPSession();
  const { processInfo } = await devtools.send('SystemInfo.getProcessInfo');
  const tabs = processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => id);
  const before = tabs.map((pid) => megabytesOf(pid, 'VmRSS'));
  await room.pages[0].evaluate('longestTask = 0');
  const read = await timed(() => room.load(files));
  await room.agreeOn(STUDY);
  const fit = await room.run();
  return {
    read: read.seconds,
    fit: fit.seconds,
    memory: Math.max(...tabs.map((pid, index) => megabytesOf(pid, 'VmHWM') - before[index])),
    task: await room.pages[0].evaluate('longestTask'),
  };
}

export const section: Section = {
  title: 'Many rows in one tab',
  async run({ print }) {
    const folder = mkdtempSync(join(tmpdir(), 'p2d2-bench-'));
    const results = [];
    try {
      for (const rows of SIZES) {
        const files = [
          writeRows(join(folder, 'large.csv'), rows),
          writeRows(join(folder, 'small.csv'), BATCH),
        ];
        const measured = await TabRoom.with(2, (room) => measure(room, files), WATCH_TASKS);
        results.push({ rows, ...measured, ratio: measured.memory / ((8 * rows * NAMES.length) / 1e6) });
      }
    } finally {
      rmSync(folder, { recursive: true });
    }
    print(
      table(
        ['Rows × 50', 'Read, s', 'Fit, s', 'Peak growth, MB', '÷ float64 matrix', 'Longest page task, ms'],
        results.map(({ rows, read, fit, memory, ratio, task }) => [rows, read, fit, memory, ratio, task]),
      ),
    );
    const perRow = results.map(({ rows, read, fit }) => (read + fit) / rows);
    print(
      verdict(
        'time in proportion to the rows',
        perRow.every((time) => time <= 1.25 * perRow[0]),
      ),
    );
    for (const { rows, ratio } of [results[0], results[results.length - 1]])
      print(
        verdict(`peak memory within 3 times the matrix at ${rows.toLocaleString('en')} rows`, ratio <= 3),
      );
  },
};
