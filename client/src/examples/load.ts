import { InputError } from '#shared/errors.ts';
import { EXAMPLES, type ExampleName } from './examples.ts';

const ADDRESSES = Object.entries(
  import.meta.glob<string>('@examples/*.bin', {
    query: '?url',
    import: 'default',
    eager: true,
    exhaustive: true,
  }),
);

async function fetchCsv(name: ExampleName, part = ''): Promise<string> {
  const address = ADDRESSES.find(([path]) => path.endsWith(`/${name}${part}.bin`))?.[1];
  const response = address ? await fetch(address).catch(() => undefined) : undefined;
  if (!response?.ok || !response.body) {
    throw new InputError(
      `The example “${EXAMPLES[name].title}” could not be fetched. Check the connection and try again.`,
    );
  }
  return new Response(response.body.pipeThrough(new DecompressionStream('gzip'))).text();
}

/** The whole of one of the Lab's examples as a CSV file, in a page or a worker. */
export async function exampleFile(name: ExampleName): Promise<File> {
  return new File([await fetchCsv(name)], `${name}.csv`);
}

/** One of the example's disjoint shards, counted from 0. Past the last, they come round again. */
export async function exampleShard(name: ExampleName, shard: number): Promise<File> {
  const { shards } = EXAMPLES[name];
  const share = shard % shards;
  return new File([await fetchCsv(name, `-${share}`)], `${name}-${share + 1}-of-${shards}.csv`);
}

/** The digits that no shard has, as CSV. */
export const testDigits = (): Promise<string> => fetchCsv('ten-digits', '-test');
