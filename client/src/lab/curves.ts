import { boundAfter } from '#shared/lab/guarantee.ts';
import { titleOf } from '#shared/lab/entrants.ts';
import { toCsv } from '#shared/model/csv.ts';
import type { PlotSeries } from '../components/log-plot.ts';
import type { Snapshot } from '../worker/lab.worker.ts';

/** The plot's colours repeat after this many curves. */
const COLOURS = 6;

export function seriesOf({ lanes, guarantee, clock }: Snapshot): PlotSeries[] {
  const series: PlotSeries[] = lanes
    .filter(({ curve }) => curve.rounds.length > 0)
    .map(({ entrant, curve }, index) => ({
      label: titleOf(entrant),
      x: curve.rounds,
      y: curve.values,
      dashed: index >= COLOURS,
    }));
  const { bound, theorem } = guarantee;
  if (!bound) return series;
  // A straight line on a log scale.
  const x = [0, Math.max(10, clock)];
  return [
    ...series,
    {
      label: `Bound of Theorem ${theorem}`,
      x,
      y: x.map((rounds) => boundAfter(bound, rounds)),
      colour: '--soft',
      dashed: true,
    },
  ];
}

/** An error that is only rounding would stretch the axis, and flatten the curves that matter. */
const LEAST_DRAWN = 1e-16;
export const floored = (series: PlotSeries[]): PlotSeries[] =>
  series.map((curve) => ({ ...curve, y: Array.from(curve.y, (error) => Math.max(error, LEAST_DRAWN)) }));

export function curvesCsv(series: PlotSeries[]): string {
  const rows = series.flatMap(({ label, x, y }) =>
    Array.from(x, (exchanges, point) => [label, exchanges, y[point]]),
  );
  return toCsv([['curve', 'exchanges', 'error'], ...rows]);
}
