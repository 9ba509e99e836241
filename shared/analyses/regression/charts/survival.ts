import { legend, plot } from '#shared/record/charts/plot.ts';
import { chart, COLOURS, curve, DEFAULT_WIDTH, shorten, usableWidth } from '#shared/record/charts/svg.ts';

/** A Kaplan–Meier estimate for some of one site's rows. No model holds one. */
export interface SurvivalCurve {
  name: string;
  rows: number;
  events: number;
  /** Absent if the curve stays above one half. */
  median?: number;
  /** From each time on, the share with no event yet. The last is at the end of follow-up. */
  steps: [time: number, survival: number][];
}

const HEIGHT = 240;
const STROKES: Record<string, string>[] = [
  { stroke: COLOURS[0] },
  { stroke: COLOURS[2], 'stroke-dasharray': '7 3' },
  { stroke: COLOURS[1], 'stroke-dasharray': '2 2' },
];

export function survivalChart(curves: SurvivalCurve[], time: string, wantedWidth = DEFAULT_WIDTH): string {
  const width = usableWidth(wantedWidth);
  const { x, y, height, parts } = plot(
    width,
    HEIGHT,
    { title: shorten(time, width - 60), values: [0, ...curves.map(({ steps }) => steps.at(-1)?.[0] ?? 0)] },
    { title: 'Share with no event yet', values: [0, 1] },
  );
  const lines = curves.map(({ name, steps }, at) => {
    const corners = steps.flatMap(([when, survival], k): [number, number][] => [
      [x(when), y(steps[k - 1]?.[1] ?? 1)],
      [x(when), y(survival)],
    ]);
    return curve([[x(0), y(1)], ...corners], STROKES[at], name);
  });
  const key = legend(
    curves.map(({ name }, at) => ({ text: name, stroke: STROKES[at] })),
    width,
    height,
  );
  return chart(width, key.height, 'Kaplan–Meier curves of your rows, by risk group.', [
    ...parts,
    ...lines,
    ...key.parts,
  ]);
}
