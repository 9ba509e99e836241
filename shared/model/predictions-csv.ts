import { toCsv, type Cell } from './csv.ts';
import type { Model } from './model.ts';
import { classOf, predictsClasses, type Predictions } from './predict.ts';

const ROWS_A_PIECE = 10_000;

/** A row for each row of the file, in pieces: a million rows need not be one string. */
export function* predictionsCsv(
  model: Model,
  { values, notes, lines, classes, probabilities }: Predictions,
): Generator<string, void> {
  const classed = (cell: Cell): Cell[] => (predictsClasses(model) ? [cell] : []);
  const columns = [...(probabilities ?? [])];
  yield toCsv([['line', 'prediction', ...classed('class'), ...columns.map(([name]) => `p_${name}`), 'note']]);
  for (let from = 0; from < values.length; from += ROWS_A_PIECE) {
    yield toCsv(
      Array.from(values.subarray(from, from + ROWS_A_PIECE), (value, at) => [
        lines[from + at],
        value,
        ...classed(classes?.[from + at] ?? classOf(model, value)),
        ...columns.map(([, column]) => column[from + at]),
        notes.get(from + at),
      ]),
    );
  }
}
