import { legend, plot } from '#shared/record/charts/plot.ts';
import {
  chart,
  COLOURS,
  curve,
  element,
  line,
  REFERENCE,
  strokeOf,
  usableWidth,
} from '#shared/record/charts/svg.ts';
import type { Validation } from './result.ts';

const [WIDEST, HEIGHT] = [360, 220];

export const treatingAll = (observed: number, threshold: number): number =>
  observed - ((1 - observed) * threshold) / (1 - threshold);

export function calibrationChart(
  { groups = [], events }: Validation,
  wantedWidth: number,
): string | undefined {
  const points = groups.flatMap(({ expected, observed }) => (observed ? { expected, ...observed } : []));
  if (points.length < 2) return undefined;
  const [width, noun] = [Math.min(WIDEST, usableWidth(wantedWidth)), events === undefined ? 'mean' : 'risk'];
  const ends = points.flatMap(({ expected, lower, upper }) => [expected, lower, upper]);
  // Risks run from 0 to a round figure, so that no mark lies on the frame.
  const step = 10 ** Math.floor(Math.log10(Math.max(...ends)));
  const values = events === undefined ? ends : [0, step * Math.ceil(Math.max(...ends) / step)];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const { x, y, height, parts } = plot(
    width,
    width - 60,
    { title: `Predicted ${noun}`, values },
    { title: `Observed ${noun}`, values },
  );
  return chart(width, height, `Calibration plot: observed against predicted ${noun}, with 95% intervals.`, [
    ...parts,
    line(x(low), y(low), x(high), y(high), REFERENCE),
    ...points.flatMap(({ expected, estimate, lower, upper }) => [
      line(x(expected), y(lower), x(expected), y(upper), { stroke: COLOURS[0] }),
      element('circle', { cx: x(expected), cy: y(estimate), r: 4, fill: COLOURS[0] }),
    ]),
  ]);
}

export function decisionChart(
  { decisionCurve: points = [], observed = 0 }: Validation,
  wantedWidth: number,
): string | undefined {
  if (points.length < 2) return undefined;
  const [width, floor] = [usableWidth(wantedWidth), -observed / 5];
  const { x, y, height, parts } = plot(
    width,
    HEIGHT,
    { title: 'Threshold of risk', values: [0, 1] },
    { title: 'Net benefit', values: [floor, observed] },
  );
  const lowest = (observed - floor) / (1 - floor);
  const paths: [string, number[][]][] = [
    [
      'The model',
      points
        .filter(({ netBenefit }) => netBenefit >= floor)
        .map(({ threshold, netBenefit }) => [threshold, netBenefit]),
    ],
    [
      'Treat all',
      Array.from({ length: 21 }, (_, at) => (at * lowest) / 20).map((threshold) => [
        threshold,
        treatingAll(observed, threshold),
      ]),
    ],
    ['Treat none', [0, 1].map((threshold) => [threshold, 0])],
  ];
  const key = legend(
    paths.map(([text], at) => ({ text, stroke: strokeOf(at) })),
    width,
    height,
  );
  return chart(width, key.height, 'Decision curve: net benefit by threshold of risk.', [
    ...parts,
    ...paths.map(([name, path], at) =>
      curve(
        path.map(([across, up]) => [x(across), y(up)]),
        strokeOf(at),
        name,
      ),
    ),
    ...key.parts,
  ]);
}
