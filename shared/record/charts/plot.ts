import { CHAR_WIDTH, GRID, label, line, scaleOf, xAxis, type Scale } from './svg.ts';

export interface Axis {
  title: string;
  values: number[];
  logarithmic?: boolean;
  /** In place of those that suit the width. */
  ticks?: number[];
}

/** Two axes with their grid and titles, to draw curves on. */
export interface Plot {
  x: Scale;
  y: Scale;
  top: number;
  bottom: number;
  /** Where a legend may start. */
  height: number;
  parts: string[];
}

const TOP = 30;
const RIGHT_MARGIN = 18;

export function plot(width: number, innerHeight: number, across: Axis, up: Axis): Plot {
  const bottom = TOP + innerHeight;
  const y = scaleOf(up.values, bottom, TOP, up.logarithmic);
  const left = 10 + CHAR_WIDTH * Math.max(2, ...y.ticks.map(({ text }) => text.length));
  const right = width - RIGHT_MARGIN;
  const x = scaleOf(across.values, left, right, across.logarithmic);
  if (across.ticks) x.ticks = across.ticks.map((value) => ({ at: x(value), text: String(value) }));
  const parts = [
    label(0, 8, up.title),
    ...y.ticks.flatMap(({ at, text }) => [line(left, at, right, at, GRID), label(left - 6, at, text, 'end')]),
    ...xAxis(x, TOP, bottom),
    line(left, bottom, right, bottom, { 'stroke-opacity': '0.4' }),
    label((left + right) / 2, bottom + 32, across.title, 'middle'),
  ];
  return { x, y, top: TOP, bottom, height: bottom + 44, parts };
}

export interface LegendEntry {
  text: string;
  stroke: Record<string, string | number>;
}

const LEGEND_LINE = 20;
export const LEGEND_KEY = 26;

/** Flows entries into as many lines as they need. */
export function legend(
  entries: LegendEntry[],
  width: number,
  top: number,
): { parts: string[]; height: number } {
  let [x, y] = [0, top + LEGEND_LINE / 2];
  const parts = entries.flatMap(({ text, stroke }) => {
    const length = LEGEND_KEY + text.length * CHAR_WIDTH;
    if (x > 0 && x + length > width) [x, y] = [0, y + LEGEND_LINE];
    const entry = [
      line(x, y, x + LEGEND_KEY - 6, y, { 'stroke-width': 2, ...stroke }),
      label(x + LEGEND_KEY, y, text),
    ];
    x += length + 12;
    return entry;
  });
  return { parts, height: y + LEGEND_LINE / 2 };
}
