import { legend, plot } from '#shared/record/charts/plot.ts';
import { band, chart, curve, label, shorten, strokeOf, usableWidth } from '#shared/record/charts/svg.ts';
import type { Curves } from './result.ts';

const [WIDEST, HEIGHT, LINE] = [760, 260, 16];

export const nameOf = ({ by }: Curves, level: string): string => (by ? `${by}=${level}` : 'All rows');

/** With bands, and the numbers at risk under the axis. */
export function curvesChart(curves: Curves, wantedWidth: number): string | undefined {
  const { levels, groups, ticks, competing } = curves;
  const drawn = levels.flatMap((level, at) =>
    groups[level].points.length > 1
      ? { name: nameOf(curves, level), stroke: strokeOf(at), ...groups[level] }
      : [],
  );
  if (drawn.length === 0) return undefined;
  const width = Math.min(WIDEST, usableWidth(wantedWidth));
  const title = competing.length > 0 ? 'Cumulative incidence' : 'Survival';
  const end = Math.max(...drawn.map(({ points }) => points.at(-1)!.time));
  const shown = ticks.filter((time) => time <= end);
  const { x, y, height, parts } = plot(
    width,
    HEIGHT,
    { title: shorten(curves.time, width - 60), values: [0, end], ticks: shown },
    { title, values: [0, 1] },
  );
  const paths = drawn.map(({ points }) => {
    const path = (part: 'estimate' | 'lower' | 'upper'): [number, number][] =>
      points.map(({ time, survival, incidence = survival }) => [x(time), y(incidence[part])]);
    return { middle: path('estimate'), lower: path('lower'), upper: path('upper') };
  });
  const rows = drawn.map(({ name, stroke, points }, at) => {
    const top = height + LINE * (1 + 2.2 * at);
    const atRisk = (tick: number): string =>
      points.find(({ time }) => time === tick)?.atRisk.toLocaleString('en') ?? '–';
    return [
      ...legend([{ text: shorten(name, width - 30), stroke }], width, top - 6).parts,
      ...shown.map((tick) => label(x(tick), top + LINE + 4, atRisk(tick), 'middle')),
    ];
  });
  return chart(
    width,
    height + LINE * (1.2 + 2.2 * drawn.length),
    `${title}, with 95% bands and numbers at risk.`,
    [
      ...parts,
      ...paths.map(({ lower, upper }, at) => band(lower, upper, drawn[at].stroke.stroke)),
      ...paths.map(({ middle }, at) => curve(middle, drawn[at].stroke, drawn[at].name)),
      label(0, height + 2, 'Number at risk', 'start', { 'font-weight': 600 }),
      ...rows.flat(),
    ],
  );
}
