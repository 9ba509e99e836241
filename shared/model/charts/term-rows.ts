import { CHAR_WIDTH, element, GRID, label, line, shorten, tooltip } from './svg.ts';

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
  draw(mark: (index: number, y: number) => string): string[];
}

const LEAST_MARK_ROOM = 170;

/** Where room is short the mark goes under the name, and both get the full width. */
export function termRows(rows: TermRow[], width: number, top: number): TermRows {
  const longest = (texts: string[]): number => CHAR_WIDTH * Math.max(...texts.map(({ length }) => length));

  const valueRoom = longest(rows.map(({ value }) => value)) + 12;
  const fullNames = longest(rows.map(({ name }) => name)) + 8;
  const stacked = width - fullNames - valueRoom < LEAST_MARK_ROOM;
  const nameRoom = stacked ? width - valueRoom : fullNames;
  const step = stacked ? 36 : 24;
  return {
    left: stacked ? 16 : nameRoom + 14,
    right: width - (stacked ? 16 : valueRoom),
    bottom: top + rows.length * step,
    draw: (mark) =>
      rows.map(({ name, value }, index) => {
        const y = top + index * step + (stacked ? 9 : step / 2);
        const text = shorten(name, nameRoom);
        return element(
          'g',
          {},
          tooltip(`${name}: ${value}`),
          stacked
            ? line(0, y - 10, width, y - 10, GRID) + label(0, y, text)
            : label(nameRoom, y, text, 'end'),
          mark(index, stacked ? y + 15 : y),
          label(width, y, value, 'end'),
        );
      }),
  };
}
