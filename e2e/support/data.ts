import { expect } from '@playwright/test';
import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { drawSample, sortedByLabel, type Sample } from '#shared/testing/tables.ts';

export const L1 = 0.02;

/** Unequal shards of one sample, sorted by label so that most hold a single class. */
export function skewedShards(sites: number, seed = sites, loss = 'logistic'): Sample[] {
  const sizes = Array.from({ length: sites }, (_, site) => 40 + 25 * ((site * 3) % 5));
  const rows = sizes.reduce((sum, size) => sum + size);
  const { x, y } = sortedByLabel(drawSample(seed, rows, 6, loss, 0.3));
  return sizes.map((size) => ({ x: x.splice(0, size), y: y.splice(0, size) }));
}

export function cellsOf({ x, y }: Sample): (string | number)[][] {
  return [[...x[0].map((_, j) => `x${j + 1}`), 'y'], ...x.map((row, i) => [...row, y[i]])];
}

export const textOf = (cells: unknown[][], delimiter = ',') =>
  cells.map((row) => row.join(delimiter)).join('\n');

export const fileOf = (name: string, content: string | Buffer) => ({
  name,
  mimeType: 'application/octet-stream',
  buffer: Buffer.from(content),
});

export const csvOf = (shard: Sample, name = 'site.csv') => fileOf(name, textOf(cellsOf(shard)));

export const filesOf = (shards: Sample[]) => shards.map((shard) => csvOf(shard));

/** Every model is the same, and is the independent solver's fit of these shards' rows, zeros included. */
export function expectPooled(models, shards: Sample[], options = { loss: 'logistic', l1: L1 }) {
  const [x, y] = [shards.flatMap((shard) => shard.x), shards.flatMap((shard) => shard.y)];
  const truth = pooledFit(x, y, options);
  const [model] = models;
  for (const other of models) expect(other).toEqual(model);
  expect(model).toMatchObject({ converged: true, rows: y.length });
  expect(model.sites).toHaveLength(shards.length);
  expect(distanceFrom(truth, model)).toBeLessThan(1e-6);
  expect(truth.coefficients.map((_, j) => model.coefficients[`x${j + 1}`] === 0)).toEqual(
    truth.coefficients.map((value) => value === 0),
  );
}
