import { paddedFigure } from '#shared/model/format.ts';
import type { Model } from '#shared/model/model.ts';
import { shortNames } from '../wording/term-tables.ts';
import { ratioName } from '#shared/model/terms.ts';
import {
  chart,
  COLOURS,
  DEFAULT_WIDTH,
  element,
  label,
  line,
  REFERENCE,
  scaleOf,
  usableWidth,
  xAxis,
} from '#shared/record/charts/svg.ts';
import { termRows } from '#shared/record/charts/term-rows.ts';

const MOST_TERMS = 40;
/** A ratio of about 3,000. An interval beyond it is cut off, or it would flatten all the others. */
const WIDEST_LOG_RATIO = 8;

/** Estimates with their 95% intervals, as odds or rate ratios where the loss has them. */
export function forestChart(model: Model, wantedWidth = DEFAULT_WIDTH): string | undefined {
  const width = usableWidth(wantedWidth);
  const all = model.inference?.terms.slice(model.study.intercept ? 1 : 0) ?? [];
  if (all.length === 0) return undefined;
  const clearest = new Set(all.toSorted((a, b) => a.pValue - b.pValue).slice(0, MOST_TERMS));
  const terms = all.filter((term) => clearest.has(term));
  const ratio = ratioName(model);
  const shown = (value: number): string => paddedFigure(ratio ? Math.exp(value) : value, 3);

  const short = shortNames(model);
  const top = terms.length < all.length ? 22 : 0;
  const rows = termRows(
    terms.map(({ name, estimate, lower, upper }) => ({
      name: short(name),
      value: `${shown(estimate)} (${shown(lower)} to ${shown(upper)})`,
    })),
    width,
    top,
  );
  const reach = ratio ? WIDEST_LOG_RATIO : Infinity;
  const ends = terms.flatMap(({ lower, upper }) =>
    [lower, upper].map((end) => Math.max(-reach, Math.min(reach, end))),
  );
  const x = scaleOf([0, ...ends], rows.left, rows.right, ratio !== undefined);
  const interval = (index: number, y: number): string => {
    const { estimate, lower, upper } = terms[index];
    const [stroke, fill] = [COLOURS[0], lower > 0 || upper < 0 ? COLOURS[0] : 'none'];
    const isCut = lower < -reach || upper > reach;
    return (
      line(x(lower), y, x(upper), y, {
        stroke,
        'stroke-width': 2,
        ...(isCut && { 'stroke-dasharray': '2 3' }),
      }) + element('circle', { cx: x(estimate), cy: y, r: 4, stroke, fill, 'stroke-width': 1.5 })
    );
  };
  const title = `${ratio ?? 'Coefficient'} with 95% interval`;
  return chart(width, rows.bottom + 42, `Forest plot. ${title}, for each term.`, [
    top > 0 ? label(0, 8, `The ${terms.length} of ${all.length} terms with the least p`) : '',
    ...xAxis(x, top, rows.bottom),
    line(x(0), top, x(0), rows.bottom, { ...REFERENCE, 'stroke-opacity': '0.4' }),
    ...rows.draw(interval),
    label((rows.left + rows.right) / 2, rows.bottom + 32, title, 'middle'),
  ]);
}
