import { estimateText, type Estimate } from '#shared/model/estimate.ts';
import { chart, COLOURS, element, GRID, label, line, scaleOf, usableWidth } from './svg.ts';
import { termRows } from './term-rows.ts';

/** A ratio of about 3,000. An interval beyond it is cut off, or it would flatten all the others. */
const WIDEST_LOG_RATIO = 8;

export const FOREST_MARKS = 'A point is hollow where its 95% interval allows for no effect.';

export interface Forest {
  entries: (Estimate & { name: string })[];
  /** Such as "Odds ratio", if the estimates are its logarithms. */
  ratio?: string;
  /** What each line is for, such as "term". */
  each: string;
  heading?: string;
}

export function forestPlot(
  { entries, ratio, each, heading }: Forest,
  wantedWidth: number,
): string | undefined {
  if (entries.length === 0) return undefined;
  const [width, top] = [usableWidth(wantedWidth), heading ? 22 : 0];
  const rows = termRows(
    entries.map((entry) => ({ name: entry.name, value: estimateText(entry, ratio ? Math.exp : undefined) })),
    width,
    top,
  );
  const reach = ratio ? WIDEST_LOG_RATIO : Infinity;
  const ends = entries.flatMap(({ lower, upper }) =>
    [lower, upper].map((end) => Math.max(-reach, Math.min(reach, end))),
  );
  const x = scaleOf([0, ...ends], rows.left, rows.right, ratio !== undefined);
  const interval = (index: number, y: number): string => {
    const { estimate, lower, upper } = entries[index];
    const [stroke, fill] = [COLOURS[0], lower > 0 || upper < 0 ? COLOURS[0] : 'none'];
    const isCut = lower < -reach || upper > reach;
    return [
      ...x.ticks.map(({ at }) => line(at, y - rows.reach, at, y + rows.reach, GRID)),
      line(x(0), y - rows.reach, x(0), y + rows.reach, { 'stroke-opacity': '0.5' }),
      line(x(lower), y, x(upper), y, {
        stroke,
        'stroke-width': 2,
        ...(isCut && { 'stroke-dasharray': '2 3' }),
      }),
      element('circle', { cx: x(estimate), cy: y, r: 4, stroke, fill, 'stroke-width': 1.5 }),
    ].join('');
  };
  const title = `${ratio ?? 'Coefficient'} with 95% interval`;
  return chart(width, rows.bottom + 42, `Forest plot. ${title}, for each ${each}.`, [
    heading ? label(0, 8, heading) : '',
    ...rows.draw(interval),
    ...x.ticks.map(({ at, text }) => label(at, rows.bottom + 12, text, 'middle')),
    label((rows.left + rows.right) / 2, rows.bottom + 32, title, 'middle'),
  ]);
}
