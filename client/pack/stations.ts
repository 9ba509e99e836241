// The penguins, as field stations that never agreed on a form might have written them down.
import type { Row } from './sources.ts';

type Style = (rows: Row[]) => string;

export const textOf = (rows: Row[], delimiter = ','): string =>
  rows.map((row) => `${row.join(delimiter)}\n`).join('');

const withCells = ([header, ...rows]: Row[], write: (cell: Row[number]) => Row[number]): Row[] => [
  header,
  ...rows.map((row) => row.map(write)),
];

const ABBREVIATIONS: Record<string, string> = { MALE: 'm', FEMALE: 'f', Torgersen: 'Torg.' };

/** Only a person can confirm what these stand for, so this style goes to peers that have one. */
const abbreviated: Style = (rows) => textOf(withCells(rows, (cell) => ABBREVIATIONS[String(cell)] ?? cell));

/** What the reader settles by itself. */
const OTHER_STYLES: Style[] = [
  (rows) =>
    textOf(
      withCells(rows, (cell) => (typeof cell === 'number' ? String(cell).replace('.', ',') : cell)),
      ';',
    ),
  (rows) =>
    textOf(
      rows.map((row) => row.toReversed()),
      '\t',
    ),
  ([header, ...rows]) => textOf([header.map((name) => String(name).toUpperCase()), ...rows]),
  (rows) => textOf(withCells(rows, (cell) => cell ?? 'N/A')),
];

/** The first share is the host's, and the next four are its companions'. */
export const stationText = (rows: Row[], share: number): string =>
  (OTHER_STYLES[share - 1] ?? abbreviated)(rows);
