import { readFileSync } from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { studyOutcome } from '#shared/agent/events.ts';
import { Seal } from '#shared/masking/seal.ts';
import { onlyStudy } from '#shared/plan/plan.ts';
import { agendaSchema } from '#shared/room/notes.ts';
import { parseModel } from '#shared/model/parse.ts';
import { Account } from '#shared/privacy/ledger.ts';

afterEach(() => {
  vi.unstubAllGlobals();
  vi.doUnmock('./migrations.ts');
});

/** A freshly loaded store over these entries, with a map in place of IndexedDB. */
async function opened(entries, migrations?, check = () => {}) {
  const held = new Map(Object.entries(entries));
  vi.resetModules();
  vi.stubGlobal('$state', (value) => value);
  if (migrations) vi.doMock('./migrations.ts', () => ({ MIGRATIONS: migrations }));
  vi.doMock('idb-keyval', () => ({
    createStore: () => held,
    get: async (key) => held.get(key),
    update: async (key, change) => {
      const entry = change(held.get(key));
      check(entry);
      held.set(key, entry);
    },
    clear: async () => held.clear(),
    entries: async () => [...held],
    keys: async () => [...held.keys()],
    delMany: async (keys) => keys.forEach((key) => held.delete(key)),
  }));
  return { held, ...(await import('./store.svelte.ts')) };
}

test('a read that is never answered ends with a warning, and its entry is not written over', async () => {
  const never = new Promise(() => {});
  const { store, held } = await opened({ place: never });
  vi.useFakeTimers();
  const read = store.read('place');
  await vi.runAllTimersAsync();
  vi.useRealTimers();
  expect(await read).toBeUndefined();
  expect(store.warning).toMatch(/not available/);
  await store.write('place', 'new');
  expect(held.get('place')).toBe(never);
  await store.forget();
  expect(held.size).toBe(0);
});

describe('a store of version 3', () => {
  const STEPS = [(list, key) => [...list, `${key} to 2`], (list) => [...list, 'to 3']];

  test.each([
    [1, ['old', 'list to 2', 'to 3']],
    [2, ['old', 'to 3']],
    [3, ['old']],
  ])('reads and extends an entry of version %i through the steps that it lacks', async (version, value) => {
    const { store, held } = await opened({ list: { version, value: ['old'] } }, STEPS);
    expect(await store.read('list')).toEqual(value);
    await store.append('list', 'new');
    expect(held.get('list')).toEqual({ version: 3, value: [...value, 'new'] });
    expect(await store.read('absent')).toBeUndefined();
    expect(store.warning).toBeUndefined();
  });

  test.each(['read', 'write', 'append'])('warns at a %s of a later entry, and leaves it', async (action) => {
    const { store, held } = await opened({ list: { version: 4, value: ['later'] } }, STEPS);
    expect(await store[action]('list', ['new'])).toBeFalsy();
    expect(held.get('list')).toEqual({ version: 4, value: ['later'] });
    expect(store.warning).toMatch(/later version of p2d2/);
  });

  test('drops what has expired, unless a later version stored it', async () => {
    const entries = {
      old: { version: 1, expires: 1 },
      later: { version: 4, expires: 1 },
      kept: { version: 1 },
    };
    const { store, held } = await opened(entries, STEPS);
    await store.write('fresh', 1);
    await store.dropExpired();
    expect([...held.keys()]).toEqual(['later', 'kept', 'fresh']);
  });

  test('keeps a list whose migration fails, and warns', async () => {
    const { store, held } = await opened({ list: { version: 1, value: 7 } }, STEPS);
    await store.append('list', 'new');
    expect(held.get('list')).toEqual({ version: 1, value: 7 });
    expect(store.warning).toBeDefined();
  });
});

describe('storage that refuses a File', () => {
  const refuseFiles = ({ value }) => {
    if (value.source?.file instanceof File) throw new DOMException('No blobs', 'UnknownError');
  };
  const details = { type: 'text/csv', lastModified: 7 };
  const file = new File([Uint8Array.of(0, 255, 10)], 'site.csv', details);
  const value = { source: { file, options: { na: ['?'] } }, files: 1 };

  test('gives the same file back, from an entry that version 1 will not misread', async () => {
    const { store, held } = await opened({}, undefined, refuseFiles);
    await store.write('file', value);
    const { source } = await store.read('file');
    expect([source.file.name, source.file.type, source.file.lastModified]).toEqual([
      'site.csv',
      'text/csv',
      7,
    ]);
    expect([...new Uint8Array(await source.file.arrayBuffer())]).toEqual([0, 255, 10]);
    expect(source.options).toEqual({ na: ['?'] });
    expect(held.get('file').version).toBeGreaterThan(1);
    expect(store.warning).toBeUndefined();
  });

  test('lets no bytes overtake a later write, or come back once forgotten', async () => {
    const { store, held } = await opened({}, undefined, refuseFiles);
    await Promise.all([store.write('file', value), store.write('file', { files: 2 })]);
    expect(await store.read('file')).toEqual({ files: 2 });
    await Promise.all([store.write('file', value), store.forget()]);
    expect(held.size).toBe(0);
  });

  test('warns of a file too large to copy', async () => {
    const { store, held } = await opened({}, undefined, refuseFiles);
    await store.write('file', { source: { file: new File([new Uint8Array(2 ** 26 + 1)], 'large.csv') } });
    expect([held.size, store.warning]).toEqual([0, expect.stringContaining('a reload may lose your file')]);
  });
});

// A host's storage after a private run. In 2 a run with a formula followed, and the browser refused a File.
// What JSON cannot hold is an object whose `$` names its class.
test.each([
  { version: 1, header: 'x1,x2,y', epsilon: 8, limit: null },
  { version: 2, header: 'age,dose,ward,y', epsilon: 3, limit: { epsilon: 6, delta: 1e-4 } },
])('browser storage $version opens whole', async ({ version, header, epsilon, limit }) => {
  const text = readFileSync(
    new URL(`../../../shared/testing/released/storage-${version}.json`, import.meta.url),
    'utf8',
  );
  const revive = (_, value) => {
    if (value?.$ === 'File') return new File([value.text], value.name, value);
    if (value?.$ === 'ArrayBuffer') return new TextEncoder().encode(value.text).buffer;
    return value?.$ === 'Float64Array' ? Float64Array.from(value.values) : value;
  };
  const { secret, sessionStorage, indexedDB } = JSON.parse(text, revive);
  const stored = (kind) => Object.entries(indexedDB.entries).find(([key]) => key.startsWith(kind));
  const valueOf = (kind) => stored(kind)[1].value;

  const { store } = await opened(indexedDB.entries);
  vi.stubGlobal('sessionStorage', { getItem: (key) => sessionStorage[key], setItem() {} });
  vi.stubGlobal('addEventListener', () => {});
  vi.stubGlobal('navigator', {});
  vi.stubGlobal(
    'BroadcastChannel',
    class {
      postMessage() {}
      close() {}
    },
  );
  const { savedFor } = await import('../room/saved.ts');
  const { book } = await import('./book.ts');
  const { lastModel } = await import('./handover.ts');

  const { place, source } = await savedFor(secret);
  const { memory, form, result } = valueOf('place');
  expect(place.memory).toMatchObject({
    token: memory.token,
    consent: null,
    charter: { agenda: memory.charter.plan },
  });
  expect(place.form).toMatchObject({ safeguards: { minCount: form.minCount }, analyses: [{ study: form }] });
  expect(studyOutcome(place.result.outcome)).toEqual(result.outcome);
  const { plan } = new Seal(secret).open('plan', memory.charter.plan, agendaSchema);
  expect(onlyStudy(plan)).toMatchObject({ target: form.target, l2: form.l2 });
  const { file, ...reading } = valueOf('file').source;
  expect(source).toMatchObject(reading);
  expect(source.file).toMatchObject({ name: file.name, type: file.type, lastModified: file.lastModified });
  const content = await source.file.text();
  expect(content).toBe(await new Blob([file.fileBytes ?? file]).text());
  expect(content.split('\n')[0]).toBe(header);
  const [account, spend] = [new Account(book, 'renamed.csv'), { epsilon: 1, delta: 1e-6 }];
  expect(await account.balance(spend)).toMatchObject({ runs: 1, spent: { epsilon, delta: 1e-6 }, limit });
  await account.charge(spend);
  expect(await account.balance(spend)).toMatchObject({ runs: 2, spent: { delta: 2e-6 } });
  expect(parseModel(JSON.stringify(await lastModel()))).toMatchObject(valueOf('last model'));
  expect(store.warning).toBeUndefined();
});
