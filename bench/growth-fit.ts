// One measurement of section `growth`: fits random rows at four sites, and prints what that took.
import type { Column, Table } from '#shared/data/table.ts';
import { seededRandom } from '#shared/random.ts';
import { modelOn } from '#shared/testing/runs.ts';
import { MODELS, type Growth } from './growth.ts';

const [COLUMNS, SITES] = [20, 4];
const [options, total] = [MODELS[process.argv[2]], Number(process.argv[3])];
const random = seededRandom(1);

function siteOf(site: number, rows: number): Table {
  const column = (name: string, at: (row: number) => number): Extract<Column, { type: 'numeric' }> => ({
    name,
    type: 'numeric',
    values: new Float64Array(rows).map((_, row) => at(row)),
    strays: new Map(),
  });
  const x = Array.from({ length: COLUMNS }, (_, j) => column(`x${j}`, () => 2 * random() - 1));
  const wait = (row: number): number => -Math.log(1 - random()) * Math.exp(x[0].values[row] + site / SITES);
  const [amount, entry] = [column('amount', wait), column('entry', () => random())];
  const others = [
    column('time', (row) => entry.values[row] + 1e-3 + amount.values[row]),
    column('event', (row) => Number(wait(row) > 0.5)),
    column('count', (row) => Math.floor(3 * amount.values[row])),
    column('class', (row) => Math.min(3, Math.floor(amount.values[row]))),
    column('person', (row) => row >> 2),
    column('stratum', (row) => row % 5),
  ];
  if (options.missing)
    for (const { values } of x.slice(0, 2)) values.set(values.map((cell) => (random() < 0.2 ? NaN : cell)));
  const lines = new Uint32Array(rows).map((_, row) => row + 2);
  return { name: `site ${site}`, rows, columns: [...x, amount, entry, ...others], lines, sparse: false };
}

const sitesOf = (rows: number): Table[] =>
  Array.from({ length: SITES }, (_, site) => siteOf(site, rows / SITES));
const features = Array.from({ length: COLUMNS }, (_, j) => `x${j}`);
const study = { ...options, features, method: 'newton' } as const;

// Compiles the code first, which would flatter the ratios if the smallest size paid for it.
await modelOn(sitesOf(5_000), study);
const sites = sitesOf(total);
const [cpu, resident] = [process.cpuUsage(), process.memoryUsage.rss()];
const { converged, newtonSteps = 0 } = await modelOn(sites, study);
if (!converged) throw new Error(`The fit "${process.argv[2]}" of ${total} rows did not converge.`);
const { user, system } = process.cpuUsage(cpu);
const bytes = 1024 * process.resourceUsage().maxRSS - resident;
console.log(JSON.stringify({ seconds: (user + system) / 1e6, bytes, steps: newtonSteps } satisfies Growth));
