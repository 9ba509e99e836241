import { fixture } from '#shared/data/formats/statistical/testing/samples.ts';
import { expect, test } from './support/fixtures.ts';
import { createRoom, field, load } from './support/room.ts';

const fileOf = (name: string, buffer = fixture(name)) => ({
  name,
  mimeType: 'application/octet-stream',
  buffer,
});

test('statistical files are read, each by code that loads only then', async ({ server, tabs }) => {
  const [page] = await tabs(1);
  const fetched: string[] = [];
  page.context().on('request', (request) => fetched.push(request.url()));
  await createRoom(page, server.url);
  for (const [name, reader] of [
    ['zlib.zsav', 'spss'],
    ['stata14.dta', 'stata'],
    ['eight.xpt', 'xpt'],
    ['haven.sas7bdat', 'sas'],
    ['zstd.parquet', 'parquet'],
  ]) {
    const isFetched = () => fetched.some((url) => url.includes(`/${reader}.worker-`));
    expect(isFetched()).toBe(false);
    await load(page, fileOf(name));
    await expect(page.getByRole('cell', { name: 'Zürich', includeHidden: true }).first()).toBeAttached();
    expect(isFetched()).toBe(true);
  }
  await field(page, 'Data file').setInputFiles(fileOf('cut.sav', fixture('bytes.sav').subarray(0, -200)));
  await expect(page.getByText(/cut\.sav.*SPSS.*damaged/)).toBeVisible();
});
