import type { Column, Table } from '#shared/data/table.ts';
import { seededRandom } from '#shared/random.ts';

type Cell = number | string | null;

/** A table from its columns. `null` is missing, and a column with any string is text. */
export function tableOf(name: string, cells: Record<string, Cell[]>): Table {
  const columns = Object.entries(cells).map(([name, values]): Column => {
    if (!values.some((value) => typeof value === 'string')) {
      return {
        name,
        type: 'numeric',
        values: Float64Array.from(values, (x) => Number(x ?? NaN)),
        strays: new Map(),
      };
    }
    const levels = [...new Set(values.filter((value) => value !== null).map(String))];
    return {
      name,
      type: 'text',
      levels,
      codes: Int32Array.from(values, (x) => (x === null ? -1 : levels.indexOf(String(x)))),
    };
  });
  const rows = Object.values(cells)[0].length;
  return {
    name,
    rows,
    columns,
    lines: Uint32Array.from({ length: rows }, (_, row) => row + 2),
    sparse: false,
  };
}

export interface Sample {
  x: number[][];
  y: number[];
}

/** Rows with correlated columns of unlike scales, from a sparse true model. */
export function drawSample(
  seed: number,
  rows: number,
  columns: number,
  loss = 'logistic',
  correlation = 0.5,
): Sample {
  const random = seededRandom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const truth = Array.from({ length: columns }, (_, j) =>
    j % 2 === 0 && j < 20 ? normal() / Math.sqrt(Math.min(columns, 20)) : 0,
  );
  const sample: Sample = { x: [], y: [] };
  for (let i = 0; i < rows; i++) {
    const common = normal();
    const z = truth.map(() => Math.sqrt(correlation) * common + Math.sqrt(1 - correlation) * normal());
    const t = z.reduce((sum, value, j) => sum + value * truth[j], 0.2);
    let count = 0;
    if (loss === 'poisson')
      for (let time = -Math.log(random()); time < Math.exp(t); time -= Math.log(random())) count++;
    sample.x.push(z.map((value, j) => (value + j) * 10 ** ((j % 3) - 1)));
    sample.y.push(
      loss === 'poisson'
        ? count
        : loss === 'squared'
          ? 3 * t + normal()
          : Number(random() < 1 / (1 + Math.exp(-2 * t))),
    );
  }
  return sample;
}

/** The sample's rows from the lowest response to the highest, so that consecutive shards are skewed. */
export function sortedByLabel({ x, y }: Sample): Sample {
  const order = [...y.keys()].sort((a, b) => y[a] - y[b]);
  return { x: order.map((i) => x[i]), y: order.map((i) => y[i]) };
}

/** Shards of consecutive rows, with columns `y`, `x1`, `x2`, … */
export function shardsOf({ x, y }: Sample, sizes: number[]): Table[] {
  let from = 0;
  return sizes.map((size, site) => {
    const to = (from += size);
    const features = x[0].map((_, j) => [`x${j + 1}`, x.slice(to - size, to).map((row) => row[j])]);
    return tableOf(`site ${site + 1}`, { y: y.slice(to - size, to), ...Object.fromEntries(features) });
  });
}
