import type { Study } from '#shared/study/study.ts';
import type { Design } from './design.ts';
import { massOf } from './moments.ts';

const LEAST_ROWS = 10;
/** Means this many standard deviations apart, or spreads this many times as large. */
const FAR_MEANS = 1.5;
const FAR_RATIO = 8;
const MOST_NOTICES = 5;

const rounded = (value: number): number => Number(value.toPrecision(3));
const ratio = (a: number, b: number): number => Math.max(Math.abs(a / b), Math.abs(b / a));

/** Columns where this site is far from the rest: often other units, or 0 written for a missing value. */
export function outlierNotices(study: Study, design: Design): string[] {
  const { own, pooled, terms, features, rows } = design;
  if (own.count < LEAST_ROWS || pooled.count - own.count < LEAST_ROWS) return [];
  const [ours, all] = [massOf(own), massOf(pooled)];
  const others = all - ours;
  const numeric = new Set(features.filter(({ type }) => type === 'numeric').map(({ name }) => name));
  const columns = [...terms.entries()].filter(([, term]) => numeric.has(term));
  if (!design.classes && !design.classNames) columns.push([rows.width, study.target]);

  const notices = columns.flatMap(([j, name]) => {
    const [mean, spread] = [own.means[j], own.spreads[j]];
    const theirMean = pooled.means[j] + (ours / others) * (pooled.means[j] - mean);
    const between = (ours * others * (mean - theirMean) ** 2) / all;
    const theirSquares = all * pooled.spreads[j] ** 2 - ours * spread ** 2 - between;
    const theirSpread = Math.sqrt(Math.max(0, theirSquares) / others);
    const isShifted =
      pooled.spreads[j] > 0 && Math.abs(mean - theirMean) > FAR_MEANS * Math.max(spread, theirSpread);
    const isRescaled = theirSpread > 0 && ratio(spread, theirSpread) > FAR_RATIO && isSpreadOut(design, j);
    if (!isShifted && !isRescaled) return [];
    return `Your "${name}" is far from the other sites’: ${rounded(mean)} ± ${rounded(spread)} here, ${rounded(theirMean)} ± ${rounded(theirSpread)} there. Check its units, and whether a number such as 0 stands for missing.`;
  });
  if (notices.length <= MOST_NOTICES) return notices;
  return [
    ...notices.slice(0, MOST_NOTICES),
    `${notices.length - MOST_NOTICES} more of your columns are far from the other sites’.`,
  ];
}

/** False for a column that is nearly always one value, whose spread hangs on a few rows and compares with nothing. */
function isSpreadOut({ rows, own, scaling }: Design, j: number): boolean {
  const isTerm = j < rows.width;
  const [centre, scale] = isTerm ? [scaling.centres[j], scaling.scales[j]] : [scaling.responseCentre, 1];
  if (!(own.spreads[j] > 0)) return false;
  let apart = 0;
  for (let i = 0; i < rows.count; i++) {
    const value = (isTerm ? rows.values[i * rows.stride + j] : rows.response[i]) * scale + centre;
    if (Math.abs(value - own.means[j]) > own.spreads[j] / 2) apart += 1;
  }
  return apart > rows.count / 3;
}
