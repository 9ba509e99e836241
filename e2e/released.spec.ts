import { readFileSync } from 'node:fs';
import { expect, test } from './support/fixtures.ts';
import { field, modelsOf, unfold } from './support/room.ts';

const STORAGE_1 = readFileSync(new URL('../shared/testing/released/storage-1.json', import.meta.url), 'utf8');

test('browser storage 1 brings back the room, the file, the study and the model', async ({
  server,
  tabs,
}) => {
  const [page] = await tabs(1);
  // An address of the origin that does not start the app, which would claim an id for the tab.
  await page.route('**/blank', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
  await page.goto(new URL('blank', server.url).href);
  await page.evaluate(async (text) => {
    const stored = JSON.parse(text, (key, value) => {
      if (key === 'expires') return Infinity;
      if (value?.$ === 'File') return new File([value.text], value.name, value);
      return value?.$ === 'Float64Array' ? Float64Array.from(value.values) : value;
    });
    Object.assign(sessionStorage, stored.sessionStorage);
    const { database, store, entries } = stored.indexedDB;
    const request = indexedDB.open(database);
    request.onupgradeneeded = () => {
      const created = request.result.createObjectStore(store);
      for (const [key, entry] of Object.entries(entries)) created.put(entry, key);
    };
    await new Promise((resolve) => (request.onsuccess = resolve));
  }, STORAGE_1);

  const { secret, indexedDB: stored } = JSON.parse(STORAGE_1);
  await page.goto(new URL(`#/room/${secret}`, server.url).href);
  await expect(page.locator('strong', { hasText: 'site.csv' })).toBeVisible();
  await expect(field(page, 'Target')).toHaveValue('y');
  await unfold(page, 'Advanced');
  await expect(field(page, 'L2 (ridge)')).toHaveValue('0.1');
  expect(await modelsOf([page], 2)).toMatchObject([stored.entries['last model'].value]);
});
