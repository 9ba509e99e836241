import { isMissing } from '#shared/data/cells/missing.ts';
import { parseNumber } from '#shared/data/cells/numbers.ts';
import { SEPARATOR_NAMES, type Delimiter, type Separator } from '#shared/data/options.ts';
import { findAlignment } from './fixed-width.ts';
import { RecordSplitter, SEPARATORS } from './records.ts';
import { commonest, type Row } from '#shared/data/cells/row.ts';

const JUDGED_CELLS = 50;
const TWO_NUMBERS = /(^| )-?[\d.]+ -?[\d.]+( |$)/;

interface Trial {
  delimiter: Separator;
  score: number;
  /** Whether it frees no number, or leaves numbers side by side in a cell. */
  coarse: boolean;
}

/** The delimiter that cuts the most rows to one length, and leaves the most numbers whole. */
export function detectDelimiter(sample: string[]): Delimiter {
  const lead = Math.max(
    0,
    sample.findIndex((text) => !/^(#|\s*$)/.test(text)),
  );
  const lines = sample
    .slice(sample.length - lead > 2 ? lead : 0)
    .filter((text) => text.trim() !== '' && !text.startsWith('# '));
  const trials = SEPARATOR_NAMES.map((delimiter) => attempt(delimiter, lines));
  const best = trials.reduce((leader, trial) => {
    // Spaces also occur inside cells, so they win only where the others have failed.
    const eligible = trial.delimiter !== 'spaces' || leader.coarse;
    return eligible && trial.score > leader.score ? trial : leader;
  });
  // Commas in aligned cells can pass for separators, but then the first line has none.
  const isSeparated =
    best.score > 0 &&
    best.delimiter !== 'spaces' &&
    (!best.coarse || lines[0].includes(SEPARATORS[best.delimiter]));
  if (!isSeparated && findAlignment(sample)?.matters) return 'fixed';
  return best.score > 0 ? best.delimiter : 'comma';
}

function attempt(delimiter: Separator, lines: string[]): Trial {
  const rows: Row[] = [];
  let broken = 0;
  const splitter = new RecordSplitter(
    delimiter,
    (row) => rows.push(row),
    () => (broken += 1),
  );
  lines.forEach((text, index) => splitter.add(text, index));
  const width = commonest(rows.map((row) => row.width).filter((cells) => cells > 1));
  const regular = rows.filter((row) => row.width === width);
  const regularity = regular.length / (rows.length + broken);
  if (!(regularity > (regular.length > 1 ? 0.25 : 0.4))) return { delimiter, score: 0, coarse: true };

  const cells = regular.flatMap((row) =>
    Array.from({ length: Math.min(width, JUDGED_CELLS) }, (_, index) => row.cell(index)),
  );
  const words = cells.filter((cell) => !isMissing(cell) && !parseNumber(cell));
  const glued = words.filter((word) => TWO_NUMBERS.test(word));
  return {
    delimiter,
    score: regularity * (2 - words.length / cells.length),
    coarse: words.length === cells.length || glued.length > regular.length / 2,
  };
}
