import { readdirSync, readFileSync } from 'node:fs';
import { times } from '#shared/data/testing/files.ts';
import { writeSas, type SasColumn, type SasLayout } from './write-sas.ts';

const FOLDER = new URL('../fixtures/', import.meta.url);

export const fixture = (name: string): Buffer => readFileSync(new URL(name, FOLDER));

const NOTES = [
  '',
  'caf\xe9 \x80',
  'x'.repeat(40),
  'abcdefghijklmnopqr'.repeat(4),
  'zzzz@@@@y abcdefghijklmnopqrabcde',
];

export const SAS_COLUMNS: SasColumn[] = [
  { name: 'dose', width: 8, cells: times(30, (row) => (row === 4 ? NaN : row / 7 - 1)) },
  { name: 'short', width: 3, cells: times(30, (row) => 3 * row) },
  { name: 'note', width: 80, cells: times(30, (row) => NOTES[row % 5]) },
];

export const SAS_LAYOUTS = ([4, 8] as const).flatMap((word) =>
  [true, false].flatMap((isLittle) =>
    ([undefined, 'runs', 'ross'] as const).map((packing): SasLayout => ({ word, isLittle, packing })),
  ),
);

/** A file of every kind that is read. */
export const samples = (): [string, Buffer][] => [
  ...readdirSync(FOLDER)
    .filter((name) => !/^(write|haven\.json|brotli)/.test(name))
    .map((name): [string, Buffer] => [name, fixture(name)]),
  ...SAS_LAYOUTS.filter(({ word, isLittle }) => isLittle === (word === 4)).map((layout): [string, Buffer] => [
    `${Object.values(layout).join('-')}.sas7bdat`,
    writeSas(SAS_COLUMNS, { ...layout, isDeleted: (row) => row % 9 === 2 }),
  ]),
];
