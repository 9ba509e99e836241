// One measurement of section `growth`: fits random rows at two sites, and prints what that took.
import type { Column, Table } from '#shared/data/table.ts';
import type { FamilyName } from '#shared/families/index.ts';
import { seededRandom } from '#shared/random.ts';
import { modelOn } from '#shared/testing/runs.ts';
import type { Growth } from './growth.ts';

const [COLUMNS, CLASSES] = [20, 4];
const [loss, total] = [process.argv[2] as FamilyName, Number(process.argv[3])];
const random = seededRandom(1);

function siteOf(name: string, rows: number): Table {
  const column = (name: string, at: (row: number) => number): Extract<Column, { type: 'numeric' }> => ({
    name,
    type: 'numeric',
    values: new Float64Array(rows).map((_, row) => at(row)),
    strays: new Map(),
  });
  const x = Array.from({ length: COLUMNS }, (_, j) => column(`x${j}`, () => 2 * random() - 1));
  const wait = (row: number, j: number): number => -Math.log(1 - random()) / Math.exp(x[j].values[row]);
  const firstOf = (row: number): number => {
    const waits = Array.from({ length: CLASSES }, (_, j) => wait(row, j));
    return waits.indexOf(Math.min(...waits));
  };
  const outcome =
    loss === 'cox'
      ? [column('y', (row) => wait(row, 0)), column('event', () => Number(random() < 0.7))]
      : [column('y', firstOf)];
  const lines = new Uint32Array(rows).map((_, row) => row + 2);
  return { name, rows, columns: [...x, ...outcome], lines, sparse: false };
}

const sitesOf = (rows: number): Table[] => ['a', 'b'].map((name) => siteOf(name, rows / 2));
const options = { loss, method: 'newton', event: loss === 'cox' ? 'event' : null } as const;

// Compiles the code first, which would flatter the ratios if the smallest size paid for it.
await modelOn(sitesOf(5_000), options);
const sites = sitesOf(total);
const [cpu, resident] = [process.cpuUsage(), process.memoryUsage.rss()];
const { converged, newtonSteps = 0 } = await modelOn(sites, options);
if (!converged) throw new Error(`The fit of ${total} rows under ${loss} loss did not converge.`);
const { user, system } = process.cpuUsage(cpu);
const bytes = 1024 * process.resourceUsage().maxRSS - resident;
console.log(JSON.stringify({ seconds: (user + system) / 1e6, bytes, steps: newtonSteps } satisfies Growth));
