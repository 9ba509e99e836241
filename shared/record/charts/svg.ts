import { escapeText, figure } from '#shared/model/format.ts';

/** A page sets these variables to theme the charts. Text and axes take `currentColor`. */
export const COLOURS = ['#2f6fdb', '#d9622b', '#2a9470', '#9a5fd0', '#c9447e', '#96800f'].map(
  (fallback, index) => `var(--chart-${index + 1}, ${fallback})`,
);
export const DEFAULT_WIDTH = 640;
const FONT_SIZE = 12;
/** A generous average, since text cannot be measured without a page. */
export const CHAR_WIDTH = 6.8;
const LEAST_WIDTH = 260;

type Attributes = Record<string, string | number>;

export const usableWidth = (width: number): number => Math.max(LEAST_WIDTH, Math.floor(width) || 0);
const rounded = (value: number): number => Math.round(value * 10) / 10;

/** @param content markup, so already escaped */
export function element(name: string, attributes: Attributes, ...content: string[]): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? rounded(value) : escapeText(value)}"`,
  );
  return `<${name}${pairs.join('')}>${content.join('')}</${name}>`;
}

export function chart(width: number, height: number, description: string, parts: string[]): string {
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    viewBox: `0 0 ${width} ${height}`,
    width,
    height,
    role: 'img',
    'aria-label': description,
    'font-size': FONT_SIZE,
    fill: 'currentColor',
  };
  return element('svg', attributes, parts.join(''));
}

export const tooltip = (text: string): string => element('title', {}, escapeText(text));

/** `y` is the middle of the text. */
export function label(
  x: number,
  y: number,
  text: string,
  anchor = 'start',
  attributes: Attributes = {},
): string {
  return element('text', { x, y: y + FONT_SIZE / 3, 'text-anchor': anchor, ...attributes }, escapeText(text));
}

export function line(x1: number, y1: number, x2: number, y2: number, attributes: Attributes = {}): string {
  return element('line', { x1, y1, x2, y2, stroke: 'currentColor', ...attributes });
}

export const GRID = { 'stroke-opacity': '0.12' };
export const REFERENCE = { 'stroke-opacity': '0.6', 'stroke-dasharray': '4 3' };

export function curve(points: [number, number][], attributes: Attributes, title = ''): string {
  const path = points.map(([x, y]) => `${rounded(x)},${rounded(y)}`).join(' ');
  const style = { fill: 'none', 'stroke-width': 2, 'stroke-linejoin': 'round', ...attributes };
  return element('polyline', { points: path, ...style }, title && tooltip(title));
}

export const band = (lower: [number, number][], upper: [number, number][], colour: string): string =>
  element('polygon', {
    points: [...lower, ...upper.toReversed()].map((point) => point.map(rounded).join()).join(' '),
    fill: colour,
    'fill-opacity': '0.14',
  });

const DASHES = ['none', '7 3', '2 2', '8 3 2 3'];

/** Curves differ by their dashes too, for print in grey. */
export const strokeOf = (at: number): { stroke: string; 'stroke-dasharray': string } => ({
  stroke: COLOURS[at % COLOURS.length],
  'stroke-dasharray': DASHES[at % DASHES.length],
});

/** A chart as a file, for programs that know no variables and bring no font or background. */
export const standalone = (svg: string): string =>
  svg
    .replace(/="var\(--chart-\d+, (#\w+)\)"/g, '="$1"')
    .replaceAll('="currentColor"', '="#000"')
    .replace(
      /^(<svg[^>]*)>/,
      '$1 font-family="Arial, Helvetica, sans-serif"><rect width="100%" height="100%" fill="#fff"/>',
    );

/** Wider than most: Chinese, Japanese and Korean characters, the broadest letters, and capitals. */
const WIDE: [RegExp, number][] = [
  [/[\u2e80-\uffe6]/, 1.9],
  [/[mwMW…%@]/, 1.7],
  [/[\p{Lu}=+<>^]/u, 1.3],
  [/\d/, 1.13],
];
const widthOf = (char: string): number => CHAR_WIDTH * (WIDE.find(([kind]) => kind.test(char))?.[1] ?? 1);
export const textWidth = (text: string): number => [...text].reduce((sum, char) => sum + widthOf(char), 0);

/** Cuts out the middle, since names of one column differ at the end. */
export function shorten(text: string, room: number): string {
  const whole = textWidth(text);
  if (whole <= room) return text;
  const chars = [...text];
  const kept = Math.max(2, Math.floor((chars.length * (room - widthOf('…'))) / whole));
  const head = Math.floor(kept / 2);
  return `${chars.slice(0, head).join('')}…${chars.slice(head - kept).join('')}`;
}

export interface Scale {
  (value: number): number;
  ticks: { at: number; text: string }[];
}

const TICK_SPACING = 60;

/** Maps the span of `values` onto the pixels from `start` to `end`. With `logarithmic`, the values are logarithms. */
export function scaleOf(values: number[], start: number, end: number, logarithmic = false): Scale {
  const finite = values.filter((value) => Math.abs(value) < 1e300);
  let low = finite.reduce((a, b) => Math.min(a, b), finite[0] ?? 0);
  let high = finite.reduce((a, b) => Math.max(a, b), low);
  if (!(high - low > 1e-9 * Math.abs(high) + 1e-300)) {
    const margin = Math.abs(high) / 10 || 1;
    [low, high] = [low - margin, high + margin];
  }
  const position = (value: number): number =>
    start + (end - start) * Math.min(1, Math.max(0, (value - low) / (high - low) || 0));
  const room = Math.max(2, Math.abs(end - start) / TICK_SPACING);
  const ticks = (logarithmic ? logTicks : linearTicks)(low, high, room).map((value) => ({
    at: position(logarithmic ? Math.log(value) : value),
    text: figure(value, 10),
  }));
  return Object.assign(position, { ticks });
}

function multiples(low: number, high: number, step: number): number[] {
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
}

function linearTicks(low: number, high: number, room: number): number[] {
  const least = (high - low) / (room + 1);
  const power = 10 ** Math.floor(Math.log10(least));
  return multiples(low, high, power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10));
}

function logTicks(low: number, high: number, room: number): number[] {
  const [from, to] = [low, high].map((value) => Math.max(-300, Math.min(300, value / Math.LN10)));
  // A span of five times holds two of 1, 2 and 5. Even steps would leave its lower part bare.
  if (to - from < Math.log10(5)) return linearTicks(10 ** from, 10 ** to, room - 1);
  const factors = [
    [1, 2, 5],
    [1, 3],
  ].find(({ length }) => length * (to - from) <= room + 1) ?? [1];
  return multiples(from - 1, to, Math.ceil((to - from) / (room + 1)))
    .flatMap((power) => factors.map((factor) => factor * 10 ** power))
    .filter((value) => Math.log10(value) >= from && Math.log10(value) <= to);
}

/** Grid lines from `top` to `bottom`, with tick labels below them. */
export function xAxis({ ticks }: Scale, top: number, bottom: number): string[] {
  return ticks.flatMap(({ at, text }) => [
    line(at, top, at, bottom, GRID),
    label(at, bottom + 12, text, 'middle'),
  ]);
}
