import { readFileSync } from 'node:fs';
import { expect, test } from './support/fixtures.ts';
import { field, modelsOf, unfold } from './support/room.ts';

const RELEASED = [
  { version: 1, peers: 2 },
  { version: 2, peers: 3, formula: 'y ~ age * log(dose) + ward', minCount: '4' },
];

for (const { version, peers, formula, minCount } of RELEASED) {
  test(`browser storage ${version} brings back the room, the file, the study and the model`, async ({
    server,
    tabs,
  }) => {
    const dump = readFileSync(
      new URL(`../shared/testing/released/storage-${version}.json`, import.meta.url),
      'utf8',
    );
    const [page] = await tabs(1);
    // An address of the origin that does not start the app, which would claim an id for the tab.
    await page.route('**/blank', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
    await page.goto(new URL('blank', server.url).href);
    await page.evaluate(async (text) => {
      const stored = JSON.parse(text, (key, value) => {
        if (key === 'expires') return Infinity;
        if (value?.$ === 'File') return new File([value.text], value.name, value);
        if (value?.$ === 'ArrayBuffer') return new TextEncoder().encode(value.text).buffer;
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
    }, dump);

    const { secret, indexedDB: stored } = JSON.parse(dump);
    await page.goto(new URL(`#/room/${secret}`, server.url).href);
    await expect(page.locator('strong', { hasText: 'site.csv' })).toBeVisible();
    await expect(field(page, 'Target')).toHaveValue('y');
    await unfold(page, 'Advanced');
    await expect(field(page, 'L2 (ridge)')).toHaveValue('0.1');
    expect(await modelsOf([page], peers)).toMatchObject([stored.entries['last model'].value]);
    if (formula) {
      await unfold(page, 'Terms');
      await expect(field(page, 'Formula')).toHaveValue(formula);
    }
    if (minCount) {
      await unfold(page, 'Your own limits');
      await expect(field(page, 'Ask for a higher minimum')).toHaveValue(minCount);
      await expect(page.getByText('stops at a lone row that you have not accepted, before')).toBeVisible();
    }
  });
}
