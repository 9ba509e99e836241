import { cellText } from '#shared/data/table.ts';
import { toCsv, type Cell } from './csv.ts';
import type { Model } from './model.ts';
import { classOf, predictsClasses, type Predictions } from './predict.ts';

const ROWS_A_PIECE = 10_000;

/** A row for each row of the file, in pieces: a million rows need not be one string. */
export function* predictionsCsv(
  model: Model,
  { values, notes, lines, classes, probabilities, identifier, risks = new Map() }: Predictions,
): Generator<string, void> {
  const classed = (cell: Cell): Cell[] => (predictsClasses(model) ? [cell] : []);
  const columns = [...(probabilities ?? [])];
  const head = [
    'line',
    'prediction',
    ...classed('class'),
    ...columns.map(([name]) => `p_${name}`),
    'note',
    ...Array.from(risks.keys(), (horizon) => `risk_${horizon}`),
  ];
  // These come last, so that the other columns stand where programs expect them.
  const named = identifier ? [identifier] : [];
  yield toCsv([[...head, ...named.map(({ name }) => (head.includes(name) ? `file_${name}` : name))]]);
  for (let from = 0; from < values.length; from += ROWS_A_PIECE) {
    yield toCsv(
      Array.from(values.subarray(from, from + ROWS_A_PIECE), (value, at) => [
        lines[from + at],
        value,
        ...classed(classes?.[from + at] ?? classOf(model, value)),
        ...columns.map(([, column]) => column[from + at]),
        notes.get(from + at),
        ...Array.from(risks.values(), (column) => column[from + at]),
        ...named.map((column) => cellText(column, from + at)),
      ]),
    );
  }
}
