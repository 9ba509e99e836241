// The truth for many classes: accelerated proximal gradient on the pooled rows. It shares no code with the product.
import { seededRandom } from '#shared/random.ts';
import type { PooledFit } from './pooled.ts';
import { drawSample, type Sample } from './tables.ts';

const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
const average = (values: number[]) => total(values) / values.length;
const median = (values: number[]) =>
  average(values.toSorted((a, b) => a - b).slice((values.length - 1) >> 1, (values.length >> 1) + 1));

/** Classes 0, 1, … that overlap, and of which the first two columns tell something. */
export function drawClasses(seed: number, rows: number, columns: number, classes: number): Sample {
  const { x } = drawSample(seed, rows, columns);
  const random = seededRandom(seed + 1);
  const y = x.map(([first, second = 1], i) => {
    const scores = Array.from(
      { length: classes },
      (_, k) => 8 * first * Math.cos(2 * k) + (second - 1) * Math.sin(k) - Math.log(-Math.log(random())),
    );
    return i % 4 === 0 ? (i / 4) % classes : scores.indexOf(Math.max(...scores));
  });
  return { x, y };
}

/** A fit for each class, by glmnet's conventions under a penalty and nnet's without. */
export function pooledClasses({ x, y }: Sample, { l1 = 0, l2 = 0 }): PooledFit[] {
  const labels = [...new Set(y)].sort((a, b) => a - b);
  const [n, p, width] = [x.length, x[0].length, x[0].length + 1];
  const means = x[0].map((_, j) => average(x.map((row) => row[j])));
  const spreads = means.map((mean, j) => Math.sqrt(average(x.map((row) => (row[j] - mean) ** 2))));
  const z = x.map((row) => [...row.map((value, j) => (value - means[j]) / spreads[j]), 1]);
  const step = 1 / (width / 2 + l2);

  function stepFrom(v: number[][]): number[][] {
    const moved = v.map((block) => block.map((value, j) => (j < p ? value * (1 - step * l2) : value)));
    z.forEach((row, i) => {
      const odds = v.map((block) => Math.exp(block.reduce((sum, value, j) => sum + value * row[j], 0)));
      const all = total(odds);
      moved.forEach((block, k) => {
        const by = (step / n) * (odds[k] / all - Number(y[i] === labels[k]));
        for (let j = 0; j < width; j++) block[j] -= by * row[j];
      });
    });
    const shrunk = (value: number) => Math.sign(value) * Math.max(0, Math.abs(value) - step * l1);
    return moved.map((block) => block.map((value, j) => (j < p ? shrunk(value) : value)));
  }

  let w = labels.map(() => new Array<number>(width).fill(0));
  for (let v = w, age = 0, moved = Infinity; moved > 1e-11; age++) {
    const next = stepFrom(v);
    const [a, b, c] = [next.flat(), v.flat(), w.flat()];
    moved = Math.max(...a.map((value, j) => Math.abs(value - b[j])));
    if (total(a.map((value, j) => (b[j] - value) * (value - c[j]))) > 0) age = 0;
    v = next.map((block, k) => block.map((value, j) => value + (age / (age + 3)) * (value - w[k][j])));
    w = next;
  }

  const centre = (values: number[]) => (l2 > 0 ? 0 : l1 > 0 ? median(values) : values[0]);
  const slopes = w.map((block) =>
    means.map((_, j) => (block[j] - centre(w.map((b) => b[j]))) / spreads[j] + 0),
  );
  const intercepts = w.map((block, k) => block[p] - total(slopes[k].map((value, j) => value * means[j])));
  const level = l1 + l2 > 0 ? average(intercepts) : intercepts[0];
  return slopes.map((coefficients, k) => ({
    intercept: intercepts[k] - level,
    coefficients,
    means,
    spreads,
  }));
}
