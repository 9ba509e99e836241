import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { drawSample, tableOf } from '#shared/testing/tables.ts';
import { fit, InputError, join, readTable, remapTable } from './api.ts';

const { x, y } = drawSample(1, 90, 1);
const table = tableOf('a.csv', { a: x.map(([value]) => value), y });
const file = new File(['a,b\n1,2\n3,99\n'], 'a.csv');
const NO_LINK = /whole invitation/;

const CALLS = {
  fit: (options) => fit([table], { target: 'y', method: 'newton', ...options }),
  readTable: async (options) => (await readTable(file, options)).table,
  remapTable: async (options) => remapTable(table, options),
  // The link is looked at after the names, so no room is needed.
  join: (options) =>
    join('no link', table, { accept: () => true, ...options }).catch((error) => {
      if (!NO_LINK.test(error.message)) throw error;
    }),
};

let warnings: string[];
beforeEach(() => {
  warnings = [];
  vi.spyOn(process, 'emitWarning').mockImplementation((warning) => void warnings.push(String(warning)));
});
afterEach(() => void vi.restoreAllMocks());

test.each([
  ['fit', { privcy: { epsilon: 1 } }, /"privcy". Did you mean "privacy"/],
  ['fit', { min_count: 5 }, /Did you mean "minCount"/],
  ['fit', { unpenalized: ['a'] }, /Did you mean "unpenalised"/],
  ['fit', { noIntercept: true }, /Write intercept: false/],
  ['fit', { privacy: { epsilon: 1, deltta: 1e-9 } }, /"privacy.deltta". Did you mean "delta"/],
  ['fit', { privacy: { epsilon: 1, shared_noise: 1 } }, /colluders/],
  ['fit', { privacy: { epsilon: 1, ranges: { a: [0, 1] } } }, /beside privacy/],
  ['fit', { crossValidation: { folds: 3, cvRule: '1se' } }, /folds, rule/],
  ['fit', { codebook: [{ column: 'a', Range: [0, 1] }] }, /"codebook.Range"/],
  ['readTable', { noHeader: true }, /Write header: false/],
  ['readTable', { NA: ['99'] }, /Did you mean "na"/],
  ['readTable', { rowsByRow: true }, /Did you mean "rowByRow"/],
  ['readTable', { recode: [] }, /Call remapTable/],
  ['readTable', { naIn: [{ column: 'b', value: '99' }] }, /needs the option "naIn.token"/],
  ['remapTable', { rename: [{ from: 'a', to: 'b' }] }, /columns: \[/],
  ['remapTable', { columns: { a: 'b' } }, /needs the option "columns.from"/],
  ['join', { epsilon: 1 }, /The host sets the study/],
  ['join', { budgt: 1 }, /Did you mean "budget"/],
  ['join', { mincount: 5 }, /Did you mean "minCount"/],
  ['join', { accept: undefined, yes: true }, /needs the option "accept"/],
])('%s refuses %j', async (name, options, message) => {
  const error = await CALLS[name](options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each([
  ['fit', { header: true }, {}, /no option "header"/],
  ['fit', { toString: 1 }, {}, /no option "toString"/],
  ['fit', { events: {} }, {}, /Did you mean "event"/],
  ['fit', { min_count: 5, minCount: 5 }, { minCount: 5 }, /no option "min_count"/],
  [
    'fit',
    { crossValidation: { folds: 3, by: 'me' } },
    { crossValidation: { folds: 3 } },
    /"crossValidation.by"/,
  ],
  ['readTable', { target: 'y' }, {}, /readTable has no option "target"/],
  [
    'readTable',
    { naIn: [1, 2].map((id) => ({ column: 'b', token: '99', id })) },
    { na: ['99'] },
    /"naIn.id"/,
  ],
  ['remapTable', { site: 'north' }, {}, /remapTable has no option "site"/],
  ['join', { onstatus: 1 }, {}, /Did you mean "onStatus"/],
])('%s warns once of %j, and gives what it would without', async (name, options, without, message) => {
  const expected = await CALLS[name](without);
  expect(warnings).toEqual([]);
  expect(await CALLS[name](options)).toEqual(expected);
  expect(warnings).toEqual([expect.stringMatching(message)]);
});

test.each([{ ranges: { a: [0, 0.1] } }, { levels: { a: ['1'] } }, { targetRange: [0, 1] }])(
  'without privacy, %j is warned of and changes no coefficient',
  async (options) => {
    expect((await CALLS.fit(options)).coefficients).toEqual((await CALLS.fit({})).coefficients);
    expect(warnings).toEqual([expect.stringMatching(/exact and not private/)]);
  },
);

test('calls that the types allow draw no warning', async () => {
  await CALLS.fit({ privacy: { epsilon: 1, delta: 1e-7 }, ranges: { a: [-3, 3] }, own: undefined });
  await CALLS.fit({ privacy: null, crossValidation: null, ranges: {} });
  await readTable(file, (await readTable(file)).detected, { onProgress() {} });
  expect(warnings).toEqual([]);
});

test('readTable still serves as the callback of map', async () => {
  const [{ table }] = await Promise.all([file].map(readTable));
  expect(table.rows).toBe(2);
  expect(warnings).toEqual([]);
});
