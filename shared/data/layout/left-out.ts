import { guessed } from '#shared/data/cells/remarks.ts';
import { count } from '#shared/data/limits.ts';
import type { Notice } from '#shared/errors.ts';

/** Lines of a file that are not data, or may not be. */
export interface Extras {
  subheaders: number[];
  notes: number[];
  totals: number[];
  /** These are kept. */
  possibleTotals: number[];
}

const MOST_LINES = 8;

/** The lines, and the one of two wordings that suits their number. */
function about(lines: number[], one: string, many: string): string {
  if (lines.length === 1) return `Line ${lines[0]} ${one}`;
  const shown = lines.slice(0, MOST_LINES);
  const last = lines.length > MOST_LINES ? `${count(lines.length - MOST_LINES)} more` : shown.pop();
  return `Lines ${shown.join(', ')} and ${last} ${many}`;
}

export function remarksOnExtras({ subheaders, notes, totals, possibleTotals }: Extras): Notice[] {
  const leftOut = (lines: number[], option: 'notes' | 'totals', one: string, many: string): Notice[] =>
    lines.length > 0
      ? [guessed(about(lines, `${one}, and is left out`, `${many}, and are left out`), option, 'keep')]
      : [];
  const remarks = [
    ...leftOut(
      subheaders,
      'notes',
      'gives units or labels for the columns',
      'give units or labels for the columns',
    ),
    ...leftOut(notes, 'notes', 'is a note', 'are notes'),
    ...leftOut(
      totals,
      'totals',
      'is a total, mean or other summary of rows',
      'are totals, means or other summaries of rows',
    ),
  ];
  if (possibleTotals.length === 0) return remarks;
  const doubt = about(
    possibleTotals,
    'may be a total or mean of other rows, but is kept as data',
    'may be totals or means of other rows, but are kept as data',
  );
  return [...remarks, guessed(doubt, 'totals', 'drop')];
}
