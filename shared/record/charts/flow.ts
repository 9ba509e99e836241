// The flow of rows as STROBE asks for it: a box for each step, its exclusions beside it, and the analyses below.
import { present } from '#shared/wording.ts';
import type { Flow, Stage } from '../flow.ts';
import { chart, COLOURS, element, label, line, shorten, textWidth, usableWidth } from './svg.ts';

const [LINE, PADDING, GAP] = [16, 8, 18];
const WIDEST = 720;
const NARROWEST_BOX = 170;
/** A longer text is cut short. The table has all of it. */
const MOST_LINES = 5;

const STYLES = {
  step: { fill: 'none' },
  exclusion: { fill: 'none', 'stroke-dasharray': '4 3' },
  analysis: { fill: COLOURS[0], 'fill-opacity': '0.1' },
};

function wrapped(text: string, room: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(/\s+/)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length === MOST_LINES || (lines.length > 0 && textWidth(longer) <= room))
      lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines.map((each) => shorten(each, room));
}

const size = (rows: string): string => (/^\d/.test(rows) ? `n = ${rows}` : `n: ${rows}`);

const textsOf = ({ label, rows, where, excluded = '' }: Stage): string[] =>
  present([
    `Analysed, ${size(rows)}`,
    label,
    where && `where ${where}`,
    /^[1-9]/.test(excluded) && `${excluded} excluded`,
  ]);

export function flowChart({ steps, ends }: Flow, wantedWidth: number): string {
  const width = Math.min(WIDEST, usableWidth(wantedWidth));
  const parts: string[] = [];
  /** The first text is its heading. It gives its bottom. */
  function box(
    style: keyof typeof STYLES,
    left: number,
    right: number,
    top: number,
    texts: string[],
  ): number {
    const lines = texts.flatMap((text, at) =>
      wrapped(text, right - left - 2 * PADDING).map((words) => ({ words, weight: at === 0 ? 600 : 400 })),
    );
    const height = lines.length * LINE + 2 * PADDING;
    parts.push(
      element('rect', {
        x: left,
        y: top,
        width: right - left,
        height,
        rx: 4,
        stroke: 'currentColor',
        ...STYLES[style],
      }),
      ...lines.map(({ words, weight }, at) =>
        label((left + right) / 2, top + PADDING + (at + 0.5) * LINE, words, 'middle', {
          'font-weight': weight,
        }),
      ),
    );
    return top + height;
  }
  function arrow(x1: number, y1: number, x2: number, y2: number): void {
    const head = x1 === x2 ? 'l-4 -7h8z' : 'l-7 -4v8z';
    parts.push(line(x1, y1, x2, y2), element('path', { d: `M${x2.toFixed(1)} ${y2.toFixed(1)}${head}` }));
  }

  const [edge, isWide] = [width - 1, width >= 3 * NARROWEST_BOX];
  const [left, right] = isWide ? [0.28 * width, 0.72 * width] : [1, edge];
  const trunk = isWide ? width / 2 : 24;
  const branch = trunk + 2 * GAP;
  let y = 1;
  for (const { label, rows, excluded, reason } of steps) {
    if (excluded !== undefined) {
      const bottom = box(
        'exclusion',
        branch,
        edge,
        y + GAP / 2,
        present([`Excluded, ${size(excluded)}`, reason]),
      );
      arrow(trunk, (y + GAP / 2 + bottom) / 2, branch, (y + GAP / 2 + bottom) / 2);
      arrow(trunk, y, trunk, (y = bottom + GAP));
    }
    y = box('step', left, right, y, [size(rows), label]);
  }

  const share = width / ends.length;
  if (isWide && ends.length > 0 && share >= NARROWEST_BOX) {
    const [bus, half] = [y + GAP, Math.min(share - GAP, right - left) / 2];
    parts.push(line(trunk, y, trunk, bus), line(share / 2, bus, width - share / 2, bus));
    ends.forEach((end, at) => {
      const middle = (at + 0.5) * share;
      arrow(middle, bus, middle, bus + GAP);
      y = Math.max(y, box('analysis', middle - half, middle + half, bus + GAP, textsOf(end)));
    });
  } else {
    let fork = y;
    for (const end of ends) {
      const top = y + GAP / 2;
      y = box('analysis', branch, edge, top, textsOf(end));
      parts.push(line(trunk, fork, trunk, (fork = (top + y) / 2)));
      arrow(trunk, fork, branch, fork);
    }
  }
  const told = [...steps, ...ends].map(({ label, rows }) => `${label}: ${rows}`);
  return chart(width, y + 1, `Flow diagram. ${told.join('. ')}.`, parts);
}
