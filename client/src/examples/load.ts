import cars from '@examples/cars.bin?url';
import digits from '@examples/digits.bin?url';
import penguins from '@examples/penguins.bin?url';
import trial from '@examples/trial.bin?url';
import { InputError } from '#shared/errors.ts';
import { EXAMPLES, type ExampleName } from './examples.ts';

const ADDRESSES: Record<ExampleName, string> = { digits, penguins, cars, trial };

async function fetchCsv(name: ExampleName): Promise<string> {
  const response = await fetch(ADDRESSES[name]).catch(() => undefined);
  if (!response?.ok || !response.body) {
    throw new InputError(`The ${name} example could not be fetched. Check the connection and try again.`);
  }
  return new Response(response.body.pipeThrough(new DecompressionStream('gzip'))).text();
}

/** The whole example as a CSV file, in a page or a worker. */
export async function exampleFile(name: ExampleName): Promise<File> {
  return new File([await fetchCsv(name)], `${name}.csv`);
}

/** One of the example's disjoint shards, counted from 0. Past the last, they come round again. */
export async function exampleShard(name: ExampleName, shard: number): Promise<File> {
  const { shards } = EXAMPLES[name];
  const [header, ...rows] = (await fetchCsv(name)).trimEnd().split('\n');
  const own = rows.filter((_, row) => row % shards === shard % shards);
  return new File([[header, ...own, ''].join('\n')], `${name}-${(shard % shards) + 1}-of-${shards}.csv`);
}
