import uPlot from 'uplot';
import { token } from '../lib/theme.svelte.ts';

export interface PlotSeries {
  label: string;
  /** Ascending. Each series has its own. */
  x: ArrayLike<number>;
  /** Values that a log scale cannot show are passed over. */
  y: ArrayLike<number>;
  /** A design token; by default `--chart-1`, `--chart-2` and so on. */
  colour?: string;
  dashed?: boolean;
  /** Marks each value with a dot. */
  dots?: boolean;
}

const RAISED = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const MOST_TICKS = 6;
/** There is no round 2.5. */
const WHOLE_STEPS = Array.from({ length: 10 }, (_, power) =>
  [1, 2, 5].map((step) => step * 10 ** power),
).flat();

export const colourOf = ({ colour }: Pick<PlotSeries, 'colour'>, index: number): string =>
  colour ?? `--chart-${(index % 6) + 1}`;

function powerOfTen(power: number): string {
  const digits = [...String(power)].map((char) => RAISED[Number(char)] ?? '⁻');
  return power === 0 ? '1' : `10${digits.join('')}`;
}

function wholePowers(low: number, high: number): number[] {
  const step = Math.ceil((high - low) / MOST_TICKS) || 1;
  const first = Math.ceil(low / step) * step;
  return Array.from({ length: Math.floor((high - first) / step) + 1 }, (_, tick) => first + tick * step);
}

/** The logarithms are drawn on a linear scale, which copes with any number of decades. */
export function plotData(series: PlotSeries[]): uPlot.AlignedData {
  const logarithm = (value: number): number | null =>
    value > 0 && value < Infinity ? Math.log10(value) : null;
  const tables = series.map(({ x, y }): uPlot.AlignedData => [Array.from(x), Array.from(y, logarithm)]);
  return tables.length > 0 ? uPlot.join(tables) : [[]];
}

export function plotOptions(
  series: Omit<PlotSeries, 'x' | 'y'>[],
  xLabel: string,
  textSize: number,
): Omit<uPlot.Options, 'width' | 'height'> {
  const font = `${textSize}px ${token('--sans')}`;
  const axis = { stroke: token('--soft'), font, labelFont: font, ticks: { show: false } };
  return {
    legend: { show: false },
    cursor: { show: false },
    padding: [textSize, textSize * 1.5, 0, 0],
    scales: {
      x: { time: false, range: (_, __, high) => [0, Math.max(high ?? 0, 10)] },
      y: { range: (_, low, high) => [Math.floor(low ?? -8), Math.floor(high ?? -1) + 1] },
    },
    axes: [
      {
        ...axis,
        label: xLabel,
        size: textSize * 2.2,
        labelSize: textSize * 1.5,
        space: textSize * 6,
        incrs: WHOLE_STEPS,
        grid: { show: false },
      },
      {
        ...axis,
        size: textSize * 3.8,
        grid: { stroke: token('--rule'), width: 1 },
        splits: (_, __, low, high) => wholePowers(low, high),
        values: (_, powers) => powers.map(powerOfTen),
      },
    ],
    series: [
      {},
      ...series.map((line, index) => {
        const stroke = token(colourOf(line, index));
        return {
          stroke,
          width: textSize / (line.dashed ? 8 : 6),
          dash: line.dashed ? [6, 6] : undefined,
          spanGaps: true,
          points: { show: Boolean(line.dots), size: textSize / 2, fill: stroke },
        };
      }),
    ],
  };
}

/** The plot's canvas on a background, with a legend above it. */
export function plotImage(plot: HTMLCanvasElement, series: PlotSeries[]): Promise<Blob | null> {
  const line = 20 * devicePixelRatio;
  const top = line * (series.length + 0.5);
  const canvas = Object.assign(document.createElement('canvas'), {
    width: plot.width,
    height: plot.height + top,
  });
  const context = canvas.getContext('2d')!;
  context.fillStyle = token('--surface');
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(plot, 0, top);
  context.font = `${0.65 * line}px ${token('--sans')}`;
  series.forEach((entry, index) => {
    context.fillStyle = token(colourOf(entry, index));
    context.fillText(`${entry.dashed ? '╍╍' : '━━'} ${entry.label}`, 2 * line, line * (index + 1));
  });
  return new Promise((resolve) => canvas.toBlob(resolve));
}
