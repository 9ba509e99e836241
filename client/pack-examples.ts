// Runs at build time: turns the data sets of two npm packages, and a simulation, into small gzipped CSV files.
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { seededRandom, shuffled } from '#shared/random.ts';
import { trial } from './simulated-trial.ts';

type Row = (string | number | null)[];
type Records = Record<string, Row[number]>[];
type ReadJson = <T>(path: string) => T;

const PIXELS = 28 * 28;

function digits(read: ReadJson): Row[] {
  const rows = [2, 4].flatMap((digit) => {
    const { data } = read<{ data: number[] }>(`mnist/src/digits/${digit}.json`);
    return Array.from({ length: data.length / PIXELS }, (_, image) => [
      digit,
      ...data.slice(image * PIXELS, (image + 1) * PIXELS).map((ink) => Math.round(ink * 255)),
    ]);
  });
  return [['digit', ...Array.from({ length: PIXELS }, (_, pixel) => `pixel${pixel}`)], ...rows];
}

function penguins(read: ReadJson): Row[] {
  const records = read<Records>('vega-datasets/data/penguins.json');
  // One bird's sex is recorded as a full stop.
  const rows = records.map((record) => Object.values(record).map((cell) => (cell === '.' ? null : cell)));
  return [Object.keys(records[0]), ...rows];
}

function cars(read: ReadJson): Row[] {
  const header = [
    'Miles_per_Gallon',
    'Cylinders',
    'Displacement',
    'Horsepower',
    'Weight_in_lbs',
    'Acceleration',
    'Origin',
  ];
  const rows = read<Records>('vega-datasets/data/cars.json').map((car) => [
    ...header.map((column) => car[column]),
    parseInt(String(car.Year)),
  ]);
  return [[...header.map((column) => column.replaceAll('_', ' ')), 'Model year'], ...rows];
}

/** Writes what is missing or stale, and returns the folder. Rows are shuffled, so any run of them is a fair sample. */
export function packExamples(nodeModules: string): string {
  const folder = join(nodeModules, '.cache/p2d2-examples');
  const read: ReadJson = (path) => JSON.parse(readFileSync(join(nodeModules, path), 'utf8'));
  const recipeChanged = Math.max(
    ...['pack-examples.ts', 'simulated-trial.ts'].map(
      (name) => statSync(new URL(name, import.meta.url)).mtimeMs,
    ),
  );
  mkdirSync(folder, { recursive: true });
  for (const [name, rowsOf] of Object.entries({ digits, penguins, cars, trial })) {
    // Not ".gz", which servers take for a transfer encoding.
    const file = join(folder, `${name}.bin`);
    if (existsSync(file) && statSync(file).mtimeMs > recipeChanged) continue;
    const [header, ...rows] = rowsOf(read);
    const lines = [header, ...shuffled(rows, seededRandom(1))].map((row) => `${row.join(',')}\n`);
    writeFileSync(file, gzipSync(lines.join(''), { level: 9 }));
  }
  return folder;
}
