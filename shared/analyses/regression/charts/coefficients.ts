import { counted } from '#shared/wording.ts';
import { figure } from '#shared/model/format.ts';
import type { Model } from '#shared/model/model.ts';
import { shortNames } from '../wording/term-tables.ts';
import { termsOf, type Term } from '#shared/model/terms.ts';
import {
  chart,
  COLOURS,
  DEFAULT_WIDTH,
  element,
  label,
  line,
  scaleOf,
  usableWidth,
  xAxis,
} from '#shared/record/charts/svg.ts';
import { termRows } from '#shared/record/charts/term-rows.ts';

const MOST_BARS = 30;
/** Beside the overview of a larger model. */
const LARGEST_BARS = 15;
const OVERVIEW_HEIGHT = 130;

const colourOf = (effect: number): string => COLOURS[effect < 0 ? 1 : 0];

/** Bars for the terms, largest effect first. A large model gets an overview of all terms, then its largest. */
export function coefficientChart(model: Model, wantedWidth = DEFAULT_WIDTH): string | undefined {
  const width = usableWidth(wantedWidth);
  const terms = termsOf(model);
  if (terms.length === 0) return undefined;
  const isLarge = terms.length > MOST_BARS;
  const shown = terms
    .toSorted((a, b) => Math.abs(b.effect) - Math.abs(a.effect))
    .slice(0, isLarge ? LARGEST_BARS : MOST_BARS);
  const nonZero = terms.filter(({ coefficient }) => coefficient !== 0).length;
  const summary = `${counted(terms.length, 'term')}, ${nonZero.toLocaleString('en')} not zero`;

  const short = shortNames(model);
  const top = isLarge ? OVERVIEW_HEIGHT + 22 : 0;
  const rows = termRows(
    shown.map(({ name, effect }) => ({ name: short(name), value: figure(effect, 3) })),
    width,
    top,
  );
  const x = scaleOf([0, ...shown.map(({ effect }) => effect)], rows.left, rows.right);
  const bar = (index: number, y: number): string => {
    const { effect } = shown[index];
    const [from, length] = [Math.min(x(0), x(effect)), Math.abs(x(effect) - x(0))];
    const size = { width: effect === 0 ? 0 : Math.max(1, length), height: 12 };
    return element('rect', { x: from, y: y - 6, ...size, rx: 2, fill: colourOf(effect) });
  };
  return chart(
    width,
    rows.bottom + 42,
    `Coefficients: ${summary}. The largest effect is that of ${shown[0].name}.`,
    [
      ...(isLarge
        ? [label(0, 8, summary), ...overview(terms, width), label(0, top - 12, `The ${LARGEST_BARS} largest`)]
        : []),
      ...xAxis(x, top, rows.bottom),
      line(x(0), top, x(0), rows.bottom, { 'stroke-opacity': '0.3' }),
      ...rows.draw(bar),
      label((rows.left + rows.right) / 2, rows.bottom + 32, 'Coefficient × standard deviation', 'middle'),
    ],
  );
}

/** Every term in column order. Where several share a pixel, the largest of each sign stands for them. */
function overview(terms: Term[], width: number): string[] {
  const y = scaleOf([0, ...terms.map(({ effect }) => effect)], OVERVIEW_HEIGHT - 12, 22);
  const slots = Math.min(terms.length, Math.floor(width / 2));
  const needles = [Math.max, Math.min].map((extreme) => {
    const peaks = new Float64Array(slots);
    terms.forEach(({ effect }, index) => {
      const slot = Math.floor((index * slots) / terms.length);
      peaks[slot] = extreme(peaks[slot], effect);
    });
    const strokes = [...peaks].map((peak, slot) =>
      peak === 0
        ? ''
        : `M${(((slot + 0.5) * width) / slots).toFixed(1)} ${y(0).toFixed(1)}V${y(peak).toFixed(1)}`,
    );
    const stroke = colourOf(extreme(-1, 1));
    return element('path', { d: strokes.join(''), stroke, 'stroke-width': (0.7 * width) / slots });
  });
  return [...needles, line(0, y(0), width, y(0), { 'stroke-opacity': '0.4' })];
}
