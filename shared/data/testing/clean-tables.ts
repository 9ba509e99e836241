import { times } from './files.ts';

type Random = () => number;

const whole = (random: Random, below: number): number => Math.floor(random() * below);
const bell = (random: Random): number => random() + random() + random() - 1.5;

/** The kinds of column in which a row most easily looks like a sum or a mean. */
const COLUMNS: ((random: Random, row: number) => number | string)[] = [
  (random) => whole(random, 2),
  (random) => Number(random() < 0.15),
  (random) => 1 + whole(random, 5),
  (random) => whole(random, 7) - 3,
  (random) => 20 + whole(random, 60),
  (random) => 10 * whole(random, 10),
  (random) => Math.round(Math.exp(2 + 4 * bell(random))),
  (random) => Math.exp(5 * bell(random)).toFixed(2),
  (random) => (120 + 30 * bell(random)).toFixed(1),
  (random) => (random() < 0.3 ? '' : whole(random, 30)),
  (_, row) => row + 1,
  (_, row) => 2 * row + 0.5,
  (random) => ['Poor', 'Average', 'Good', 'All', ''][whole(random, 5)],
  (_, row) => `Ward ${row}`,
];

/** A table of 3 to 60 real rows, most often few, as CSV. */
export function cleanTable(random: Random): { text: string; rows: number } {
  const rows = 3 + Math.floor(58 * random() ** 3);
  const columns = [
    COLUMNS[whole(random, 9)],
    ...times(1 + whole(random, 4), () => COLUMNS[whole(random, COLUMNS.length)]),
  ];
  const lines = times(rows, (row) => columns.map((cell) => cell(random, row)).join());
  return { text: [columns.map((_, index) => `c${index}`).join(), ...lines].join('\n'), rows };
}
