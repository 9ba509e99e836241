import { figure } from '#shared/model/format.ts';
import type { Curve, Model } from '#shared/model/model.ts';
import { ratioName } from '#shared/model/terms.ts';
import { plot } from '#shared/record/charts/plot.ts';
import {
  chart,
  COLOURS,
  curve,
  DEFAULT_WIDTH,
  element,
  line,
  REFERENCE,
  shorten,
  usableWidth,
} from '#shared/record/charts/svg.ts';

const HEIGHT = 220;
/** On the ratio scale, the band is cut off this far from the curve, or it would flatten it. */
const WIDEST_LOG_REACH = 5;

/** A spline's effect with its band, as a ratio where the family has one. */
export function splineChart(
  model: Model,
  { name, reference, points }: Curve,
  wantedWidth = DEFAULT_WIDTH,
): string {
  const width = usableWidth(wantedWidth);
  const ratio = ratioName(model);
  const reach = ratio ? WIDEST_LOG_REACH : Infinity;
  const ends = points.flatMap(({ estimate, lower = estimate, upper = estimate }) => [
    Math.max(lower, estimate - reach),
    Math.min(upper, estimate + reach),
  ]);
  const title = `${ratio ?? 'Difference'} against ${name} = ${figure(reference, 10)}`;
  const { x, y, height, parts } = plot(
    width,
    HEIGHT,
    { title: shorten(name, width - 60), values: points.map((point) => point.x) },
    { title: shorten(title, width), values: [0, ...ends], logarithmic: ratio !== undefined },
  );
  const edge = (end: 'estimate' | 'lower' | 'upper'): [number, number][] =>
    points.map((point) => [x(point.x), y(point[end] ?? point.estimate)]);
  const hasBand = points[0].lower !== undefined;
  const band = { fill: COLOURS[0], 'fill-opacity': '0.18' };
  return chart(width, height, `Curve. ${title}${hasBand ? ', with its 95% band' : ''}.`, [
    ...parts,
    hasBand ? curve([...edge('lower'), ...edge('upper').reverse()], band) : '',
    line(x(-Infinity), y(0), x(Infinity), y(0), REFERENCE),
    curve(edge('estimate'), { stroke: COLOURS[0] }),
    element('circle', { cx: x(reference), cy: y(0), r: 4, fill: COLOURS[0] }),
  ]);
}
