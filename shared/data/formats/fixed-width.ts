// Text whose columns are aligned with spaces, so that a cell may be empty or hold a space itself.
import { parseNumber } from '#shared/data/cells/numbers.ts';
import { Row } from '#shared/data/cells/row.ts';
import { isMarked, RULE } from '#shared/data/layout/notes.ts';

/** From a column's first character to just past its last. */
type Span = [from: number, to: number];

export interface Alignment {
  spans: Span[];
  /** The index in the sample of the table's first line. */
  start: number;
  /** Whether splitting at spaces would read it otherwise. */
  matters: boolean;
}

const MOST_TITLES = 10;
const MOST_FOOTNOTES = 3;
const LONGEST_LINE = 5_000;
/** Two columns taken for one. */
const GLUED = / {2}|^[-+]?[\d.,]+ (?!\d{3}\b)[-+]?[\d.,]+$/;

const wordsOf = (line: string): string[] => line.trim().split(/ +/);
const figuresIn = (line: string): number => wordsOf(line).filter(parseNumber).length;
const isComment = (line: string): boolean => /^#(?! {2})/.test(line);
const isNote = (line: string): boolean =>
  !line.includes('  ') &&
  (isMarked(line) || /^\S+( \S+){2,}\.$|^\p{L}[\p{L} ]*: /u.test(line)) &&
  figuresIn(line) <= 1;
const cut = (line: string, [from, to]: Span): string => line.slice(from, to).trim();

/** The stretches in which some line has a character. */
function inked(lines: string[]): Span[] {
  const ink = Array<string>(Math.max(...lines.map(({ length }) => length))).fill(' ');
  for (const line of lines) for (let at = 0; at < line.length; at++) if (line[at] !== ' ') ink[at] = 'x';
  return [...ink.join('').matchAll(/x+/g)].map(({ index, 0: run }) => [index, index + run.length]);
}

/** Joins the stretches that only the space inside a name or a cell divides. */
function joined(spans: Span[], [first, ...rows]: string[]): Span[] {
  const isHeader = figuresIn(first) < spans.length / 3;
  const cellsIn = (span: Span): string[] => rows.map((row) => cut(row, span)).filter(Boolean);
  const isTight = (at: number): boolean => spans[at]?.[0] - spans[at - 1]?.[1] === 1;
  // A stretch with no name, or with no cells, is part of a neighbour. Row names have no name either.
  const isPart = spans.map((span, at) => {
    const filled = cellsIn(span).length;
    return isHeader && (filled === 0 || (!cut(first, span) && (at > 0 || filled < rows.length)));
  });
  const endsFlush = ([from, to]: Span): boolean =>
    Boolean(first[to - 1]?.trim()) && rows.every((row) => !cut(row, [from, to]) || row[to - 1]?.trim());
  const continues = (at: number): boolean => {
    const [left, right] = [spans[at - 1], spans[at]];
    if (isPart[at] || isPart[at - 1]) {
      let [before, after] = [at - 1, at];
      while (isPart[before] && isTight(before)) before--;
      while (isPart[after] && isTight(after + 1)) after++;
      if (isPart[before] || isPart[after]) return true;
      const isRightAligned =
        endsFlush(spans[after]) && (endsFlush(spans[before]) || !cut(first, spans[before]));
      return isPart[isRightAligned ? at - 1 : at];
    }
    const isLone = !isTight(at - 1) && !isTight(at + 1) && spans.length > 2;
    const tails = rows.filter((row) => cut(row, right));
    return (
      isLone &&
      tails.length < rows.length &&
      tails.every((row) => /^\p{L} \p{L}$/u.test(row.slice(left[1] - 1, right[0] + 1))) &&
      cellsIn(left).some(({ length }) => length > 1)
    );
  };
  const result: Span[] = [];
  spans.forEach(([from, to], at) => {
    if (isTight(at) && continues(at)) result[result.length - 1][1] = to;
    else result.push([from, to]);
  });
  return result;
}

function alignmentOf(lines: string[], start: number): Alignment | undefined {
  const rows = lines.filter((line) => !RULE.test(line.trim()));
  if (rows.length < 2 || !rows.some((line) => line.includes('  '))) return undefined;
  // A rule under each name shows the columns outright.
  const isRuled = RULE.test(lines[1].trim()) && wordsOf(lines[1]).length > 1;
  const spans = isRuled ? inked([lines[1], ...rows]) : joined(inked(rows), rows);
  const cells = rows.map((line) => spans.map((span) => cut(line, span)));
  const [names, ...body] = cells;
  if (spans.length < 2 || names.filter(Boolean).length <= spans.length / 2) return undefined;
  if (cells.some((row) => row.some((cell) => GLUED.test(cell)))) return undefined;
  const counts = rows.map((line) => wordsOf(line).length);
  const isRegular = counts.every(
    (words, at) => words === counts[1] || (at === 0 && !names[0] && words === counts[1] - 1),
  );
  // A space in one cell may make up for a gap in another.
  const isOffset = body.some((row) => row.includes('') && row.some((cell) => cell.includes(' ')));
  const isSplit =
    spans.length < counts[1] && spans.every(([from], at) => at === 0 || from - spans[at - 1][1] > 1);
  return { spans, start, matters: !isRegular || isOffset || isSplit };
}

/** Where the columns lie in a file's first lines, if they are aligned. */
export function findAlignment(sample: string[]): Alignment | undefined {
  const places = [...sample.keys()].filter(
    (at) => sample[at].trim() !== '' && !isComment(sample[at]) && !isNote(sample[at]),
  );
  const lines = places.map((at) => sample[at].trimEnd());
  if (lines.some((line) => line.length > LONGEST_LINE || /\t|(^| )"/.test(line))) return undefined;
  const spare = Math.floor(lines.length / 3);
  for (let top = 0; top <= Math.min(MOST_TITLES, spare); top++) {
    if (RULE.test(lines[top]?.trim() ?? '')) continue;
    for (let foot = 0; foot <= Math.min(MOST_FOOTNOTES, spare - top); foot++) {
      // Only prose may be passed over: a row that breaks the alignment disproves it.
      if (foot > 0 && figuresIn(lines.at(-foot)!) > 1) break;
      const found = alignmentOf(lines.slice(top, lines.length - foot), places[top]);
      if (found) return found;
    }
    // Nor is a line a title if it is all figures, or is padded and has figures right under it.
    const heads = /\S {2}/.test(lines[top]) && figuresIn(sample[places[top] + 1] ?? '') > 0;
    if (heads || wordsOf(lines[top] ?? '').every(parseNumber)) break;
  }
  return undefined;
}

/** A line that does not keep to the columns is split at its spaces, to be refused if its length is wrong. */
export function alignedRow(text: string, line: number, spans?: Span[]): Row {
  if (isNote(text) && !isComment(text)) return Row.of(line, [text]);
  if (!spans || isComment(text)) return Row.of(line, wordsOf(text));
  const cells = spans.map(() => '');
  let [column, end] = [0, -2];
  for (const { index, 0: word } of text.matchAll(/[^ ]+/g)) {
    let next = column;
    while (next < spans.length && spans[next][1] <= index) next++;
    const follows = index === end + 1;
    end = index + word.length;
    // A cell may be longer than any in the sample.
    if (!follows || end > spans[next]?.[0]) column = next;
    if (column === spans.length || end > spans[column + 1]?.[0] || (cells[column] && !follows))
      return Row.of(line, wordsOf(text));
    cells[column] += cells[column] ? ` ${word}` : word;
  }
  return Row.of(line, cells);
}
