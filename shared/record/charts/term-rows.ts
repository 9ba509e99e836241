import { element, GRID, label, line, shorten, textWidth, tooltip } from './svg.ts';

export interface TermRow {
  name: string;
  /** Printed at the right edge. */
  value: string;
}

/** A chart with a line for each term: its name, a mark and a value. */
export interface TermRows {
  /** The pixels left for the marks. */
  left: number;
  right: number;
  bottom: number;
  /** How far above and below its line a mark may reach, and be clear of the names. */
  reach: number;
  draw(mark: (index: number, y: number) => string): string[];
}

const LEAST_MARK_ROOM = 170;
const LINE = 15;

/** Where room is short the mark goes under the name, and so does the value if the two do not fit on a line. */
export function termRows(rows: TermRow[], width: number, top: number): TermRows {
  const longest = (texts: string[]): number => Math.max(...texts.map(textWidth));

  const valueRoom = longest(rows.map(({ value }) => value)) + 12;
  const nameRoom = longest(rows.map(({ name }) => name));
  const stacked = width - nameRoom - valueRoom < LEAST_MARK_ROOM;
  const drops = rows.map(({ name }) => (stacked && textWidth(name) > width - valueRoom ? LINE : 0));
  const tops = [top];
  for (const drop of drops) tops.push(tops.at(-1)! + (stacked ? 36 : 24) + drop);
  return {
    left: stacked ? 16 : nameRoom + 14,
    right: width - (stacked ? 16 : valueRoom),
    bottom: tops.at(-1)!,
    reach: stacked ? 7 : 12,
    draw: (mark) =>
      rows.map(({ name, value }, index) => {
        const y = tops[index] + (stacked ? 9 : 12);
        return element(
          'g',
          {},
          tooltip(`${name}: ${value}`),
          stacked ? line(0, y - 10, width, y - 10, GRID) : '',
          // From the left edge, so that a font wider than expected loses no letter.
          label(0, y, shorten(name, width)),
          mark(index, stacked ? y + drops[index] + LINE : y),
          label(width, y + drops[index], value, 'end'),
        );
      }),
  };
}
