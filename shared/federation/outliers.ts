import type { Study } from '../study/study.ts';
import type { Design } from './design.ts';

const LEAST_ROWS = 10;
/** Means this many standard deviations apart, or means and spreads both this many times as large. */
const FAR_MEANS = 1.5;
const FAR_RATIO = 8;
const MOST_NOTICES = 5;

const rounded = (value: number): number => Number(value.toPrecision(3));
const ratio = (a: number, b: number): number => Math.max(Math.abs(a / b), Math.abs(b / a));

/** Columns where this site is far from the rest: often other units, or 0 written for a missing value. */
export function outlierNotices(study: Study, { own, pooled, terms, features, rows }: Design): string[] {
  const others = pooled.count - own.count;
  if (own.count < LEAST_ROWS || others < LEAST_ROWS) return [];
  const numeric = new Set(features.filter(({ type }) => type === 'numeric').map(({ name }) => name));
  const columns = [...terms.entries()].filter(([, term]) => numeric.has(term));
  if (study.loss !== 'logistic') columns.push([rows.width, study.target]);

  const notices = columns.flatMap(([j, name]) => {
    const [mean, spread] = [own.means[j], own.spreads[j]];
    const theirMean = pooled.means[j] + (own.count / others) * (pooled.means[j] - mean);
    const between = (own.count * others * (mean - theirMean) ** 2) / pooled.count;
    const theirSquares = pooled.count * pooled.spreads[j] ** 2 - own.count * spread ** 2 - between;
    const theirSpread = Math.sqrt(Math.max(0, theirSquares) / others);
    const isShifted =
      pooled.spreads[j] > 0 && Math.abs(mean - theirMean) > FAR_MEANS * Math.max(spread, theirSpread);
    // A mean within the noise of 0 belongs to a column that is nearly always 0, where ratios mean nothing.
    const isSolid = Math.abs(mean) * Math.sqrt(own.count) > 3 * spread && spread > 0 && theirSpread > 0;
    const isRescaled =
      isSolid && ratio(spread, theirSpread) > FAR_RATIO && ratio(mean, theirMean) > FAR_RATIO;
    if (!isShifted && !isRescaled) return [];
    return `Your "${name}" is far from the other sites’: ${rounded(mean)} ± ${rounded(spread)} here, ${rounded(theirMean)} ± ${rounded(theirSpread)} there. Check its units, and whether a number such as 0 stands for missing.`;
  });
  if (notices.length <= MOST_NOTICES) return notices;
  return [
    ...notices.slice(0, MOST_NOTICES),
    `${notices.length - MOST_NOTICES} more of your columns are far from the other sites’.`,
  ];
}
