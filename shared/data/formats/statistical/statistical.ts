import { InputError } from '#shared/errors.ts';
import type { Bytes } from '#shared/data/formats/bytes.ts';
import { STATISTICAL, statisticalFormat, type StatisticalFormat } from '#shared/data/formats/other.ts';
import type { ReadOptions, Reading } from '#shared/data/options.ts';
import { Dataset } from './dataset.ts';
import { Input } from './input.ts';
import { readingOf } from './reading.ts';

type Reader = (input: Input, dataset: Dataset) => Promise<void>;

const READERS: Record<StatisticalFormat, () => Promise<{ read: Reader }>> = {
  spss: () => import('./spss.ts'),
  stata: () => import('./stata.ts'),
  sas: () => import('./sas.ts'),
  xpt: () => import('./xpt.ts'),
  parquet: () => import('./parquet.ts'),
};

export async function readStatistical(
  bytes: Bytes,
  format: StatisticalFormat,
  options: ReadOptions,
): Promise<Reading> {
  const { name, head, chunks } = bytes;
  const [kind] = STATISTICAL[format];
  if (statisticalFormat(head) !== format)
    throw InputError.remedied(`${name} is not ${kind}.`, { reading: 'format' });
  const { read } = await READERS[format]();
  const [input, dataset] = [new Input(name, chunks), new Dataset(bytes, options)];
  try {
    await read(input, dataset);
    // A gzip file has its checksum at the very end.
    while (!(await chunks.next()).done);
    return readingOf(dataset, format);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const fault = `is ${kind} that is damaged or cut short. Copy or export it again.`;
    throw new InputError(`${name} ${fault}`, `The file ${fault}`);
  }
}
