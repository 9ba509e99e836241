import { neighboursOf, type Graph } from '#shared/graph/graph.ts';
import { GOAL } from '#shared/lab/search.ts';
import { legend, plot } from '#shared/record/charts/plot.ts';
import { chart, curve, element, label, line } from '#shared/record/charts/svg.ts';
import type { Curve } from './runs.ts';

const WIDTH = 640;
const MARGIN = 16;
const STROKES = [
  { stroke: '#12857a', 'stroke-dasharray': 'none' },
  { stroke: '#d4622a', 'stroke-dasharray': '8 4' },
  { stroke: '#4668c9', 'stroke-dasharray': '2 3' },
  { stroke: '#9a55b8', 'stroke-dasharray': 'none' },
];

/** On white, so that a file reads the same in a dark viewer. */
function sheet(width: number, height: number, description: string, parts: string[]): string {
  const style = {
    transform: `translate(${MARGIN} ${MARGIN})`,
    color: '#1b2624',
    fill: '#1b2624',
    'font-family': 'sans-serif',
  };
  const page = element('rect', { width: '100%', height: '100%', fill: '#fff' });
  return `${chart(width + 2 * MARGIN, height + 2 * MARGIN, description, [page, element('g', style, ...parts)])}\n`;
}

export function errorFigure(title: string, curves: readonly (Curve & { title: string })[]): string {
  const points = curves.flatMap((drawn) => drawn.points);
  const heading = `${title}: log₁₀ of Σ ‖wₖ − w*‖² / ‖w*‖²`;
  const { x, y, parts, height } = plot(
    WIDTH,
    320,
    { title: 'Exchanges: rounds, and the sums that the default waits for', values: points.map(([at]) => at) },
    { title: heading, values: [Math.log10(GOAL), 2] },
  );
  const lines = curves.map((drawn, i) =>
    curve(
      drawn.points.map(([at, error]) => [x(at), y(Math.log10(Math.max(error, GOAL)))]),
      STROKES[i],
    ),
  );
  const key = legend(
    curves.map((drawn, i) => ({ text: drawn.title, stroke: STROKES[i] })),
    WIDTH,
    height,
  );
  return sheet(WIDTH, key.height, heading, [...parts, ...lines, ...key.parts]);
}

export function topologyFigure(graph: Graph): string {
  const [side, radius] = [360, 12];
  const places = neighboursOf(graph).map((_, k) =>
    [Math.sin, (angle: number) => -Math.cos(angle)].map(
      (along) => side / 2 + (side / 2 - radius) * along((2 * Math.PI * k) / graph.size),
    ),
  );
  return sheet(side, side, `${graph.size} agents and ${graph.edges.length} links`, [
    ...graph.edges.map(([a, b]) =>
      line(places[a][0], places[a][1], places[b][0], places[b][1], { stroke: '#8a928d' }),
    ),
    ...places.flatMap(([cx, cy], k) => [
      element('circle', { cx, cy, r: radius, fill: '#0b6b62' }),
      label(cx, cy, String(k + 1), 'middle', { fill: '#fff' }),
    ]),
  ]);
}
