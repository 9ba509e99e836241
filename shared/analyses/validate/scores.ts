// How well predictions meet outcomes, over the rows that the sites bring.
import { concordanceOf, pairCounts } from '#shared/analyses/regression/survival/concordance.ts';
import { followUpOf } from '#shared/analyses/regression/survival/follow-up.ts';
import { pooledGrid } from '#shared/analyses/survival/grid.ts';
import { pooledLifeTables } from '#shared/analyses/survival/life-table.ts';
import { ascending, binOf } from '#shared/design/joined-bins.ts';
import { InputError } from '#shared/errors.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { mapped, NORMAL_QUANTILE, waldOf, type Estimate } from '#shared/model/estimate.ts';
import { rounded } from '#shared/model/format.ts';
import { countsShare, shareOf } from '#shared/network/shares.ts';
import { dot, total } from '#shared/optim/vectors.ts';
import type { Gate } from '#shared/release/gate.ts';
import {
  aucOf,
  evenBins,
  evenEdges,
  joinedSums,
  netBenefitAt,
  pooledBins,
  pooledSums,
  type Bins,
} from './bins.ts';
import { calibrate } from './calibration.ts';
import { PREDICTOR_SUMS } from './releases.ts';
import type { Scores } from './result.ts';

/** One site's rows. */
export interface Scored {
  /** NaN where the model has none. */
  predictors: Float64Array;
  outcomes: Float64Array;
  times?: Float64Array;
  /** From a linear predictor to a prediction. */
  meanAt(predictor: number): number;
  hasClasses: boolean;
}

interface Asked {
  thresholds: number[];
  horizon?: number;
  minimum: number;
}

/** The fine bins span so many deviations of the predictor to each side. */
const [MOST_BINS, REACH] = [400, 4];
const [TENTHS, TIMED_GROUPS] = [10, 5];
const LARGEST = 1e24;
const CURVE_THRESHOLDS = Array.from({ length: 19 }, (_, at) => (at + 1) / 20);

/** Wilson's interval. */
function shareAmong(events: number, rows: number): Estimate {
  const z2 = NORMAL_QUANTILE ** 2;
  const { lower, upper } = waldOf(
    (events + z2 / 2) / (rows + z2),
    Math.sqrt((events * (rows - events)) / rows + z2 / 4) / (rows + z2),
  );
  return { estimate: rounded(events / rows), lower: Math.max(0, lower), upper: Math.min(1, upper) };
}

async function ofClasses(
  gate: Gate,
  bins: Bins,
  means: Float64Array,
  { outcomes }: Scored,
  { thresholds }: Asked,
): Promise<Partial<Scores>> {
  const [events, risks] = await pooledSums(gate, bins, means, [outcomes, means]);
  const tenths = evenEdges(bins, TENTHS);
  const [rows, observed, expected] = [bins.rows, events, risks].map((sums) => joinedSums(sums, tenths));
  const { auc, interval } = aucOf(bins.rows, events);
  return {
    auc,
    intervals: { auc: interval },
    groups: rows.map((count, at) => ({
      rows: count,
      expected: rounded(expected[at] / count),
      observed: shareAmong(observed[at], count),
    })),
    netBenefit: thresholds.map((threshold) => netBenefitAt(bins, events, threshold)),
    decisionCurve: ascending([...thresholds, ...CURVE_THRESHOLDS]).flatMap((threshold) => {
      const netBenefit = netBenefitAt(bins, events, threshold);
      return netBenefit === null ? [] : { threshold, netBenefit };
    }),
  };
}

async function ofAmounts(
  gate: Gate,
  fine: Bins,
  means: Float64Array,
  { outcomes }: Scored,
  { minimum }: Asked,
): Promise<Partial<Scores>> {
  // A sum and a sum of squares would give away the outcomes of two rows.
  const bins = evenBins(
    fine,
    Math.max(1, Math.min(TENTHS, Math.floor(total(fine.rows) / (3 * Math.max(1, minimum))))),
  );
  const [sums, squares, expected] = await pooledSums(gate, bins, means, [
    outcomes,
    outcomes.map((y) => y * y),
    means,
  ]);
  const groups = bins.rows.map((rows, at) => {
    const mean = sums[at] / rows;
    const error = Math.sqrt(Math.max(0, squares[at] / rows - mean * mean) / Math.max(1, rows - 1));
    return { rows, expected: rounded(expected[at] / rows), observed: mapped(waldOf(mean, error), Number) };
  });
  return { groups };
}

async function atHorizon(
  gate: Gate,
  fine: Bins,
  means: Float64Array,
  { outcomes, times }: Scored,
  { horizon, minimum }: Asked,
): Promise<Partial<Scores>> {
  const [bins, endings] = [evenBins(fine, TIMED_GROUPS), { times: times!, kinds: outcomes }];
  const [expected] = await pooledSums(gate, bins, means, [means]);
  const grid = await pooledGrid(gate, endings, [horizon!], minimum);
  const grouping = {
    groups: bins.rows.length,
    groupOf: (row: number) => binOf(bins.edges, means[row], 'above'),
  };
  const tables = await pooledLifeTables(gate, grid, endings, grouping, [horizon!], minimum);
  const groups = tables.map(({ rows, points }, at) => {
    const alive = points.find(({ time }) => time === horizon)?.survival;
    const turned = alive && { estimate: alive.estimate, lower: alive.upper, upper: alive.lower };
    return {
      rows,
      expected: rounded(expected[at] / rows),
      observed: turned ? mapped(turned, (share) => 1 - share) : null,
    };
  });
  const isWhole = groups.every(({ observed }) => observed);
  const observed =
    total(groups.map((group) => group.rows * (group.observed?.estimate ?? 0))) / total(bins.rows);
  return {
    groups,
    expected: rounded(total(expected) / total(bins.rows)),
    ...(isWhole && { observed: rounded(observed) }),
  };
}

async function checkedCounts(
  gate: Gate,
  { predictors, outcomes, meanAt, hasClasses }: Scored,
  minimum: number,
): Promise<[rows: number, events: number]> {
  const isUnscored = predictors.some((t) => !(Math.abs(t) + Math.abs(meanAt(t)) < LARGEST));
  const [[rows, events, unscored]] = await gate.sum(PREDICTOR_SUMS, [
    countsShare([predictors.length, hasClasses ? total(outcomes) : 0, Number(isUnscored)]),
  ]);
  const fewest = Math.max(2, minimum);
  if (unscored > 0)
    throw new InputError(
      'The model cannot score some rows, as those of a level that it has not seen. Merge that level, or leave its rows out.',
    );
  if (rows < fewest) throw new InputError(`There are fewer than ${fewest} rows to score.`);
  if (hasClasses && events < fewest)
    throw new InputError(`There are too few events: a validation needs at least ${fewest}.`);
  return [rows, events];
}

export async function scoresOf(gate: Gate, scored: Scored, asked: Asked): Promise<Scores> {
  const [{ predictors, outcomes, times, meanAt, hasClasses }, { minimum }] = [scored, asked];
  const [rows, events] = await checkedCounts(gate, scored, minimum);
  const isBinary = hasClasses && !times;
  if (isBinary && rows - events < Math.max(2, minimum))
    throw new InputError('There are too few rows without the event for a validation.');

  const means = predictors.map((t) => meanAt(t));
  const errors = means.map((mean, row) => outcomes[row] - mean);
  const own = times
    ? pairCounts(followUpOf({ times, events: outcomes, predictors }))
    : [total(outcomes), total(means), dot(errors, errors)];
  const [[first, second], sums] = await gate.sum(
    PREDICTOR_SUMS,
    [[total(predictors), dot(predictors, predictors)], own].map((values) => shareOf(gate, values, WIDE)),
  );
  const [observed, expected, squares] = sums.map((sum) => sum / rows);
  const base: Scores = {
    rows,
    ...(hasClasses && { events }),
    ...(times ? concordanceOf(sums) : { observed: rounded(observed), expected: rounded(expected) }),
    ...(!times && (isBinary ? { brier: rounded(squares) } : { rmse: rounded(Math.sqrt(squares)) })),
    groups: [],
    intervals: {},
  };
  if (times && asked.horizon === undefined) return base;

  const centre = first / rows;
  const variance = second / rows - centre * centre;
  const spread = variance > 1e-12 * centre * centre ? Math.sqrt(variance) : 0;
  const count = Math.min(MOST_BINS, Math.ceil((2 * rows) / Math.max(1, minimum)));
  const fine = Array.from({ length: count }, (_, at) =>
    meanAt(centre + spread * REACH * ((2 * at + 1) / count - 1)),
  );
  const bins = await pooledBins(
    gate,
    means,
    fine,
    isBinary ? [...asked.thresholds, ...CURVE_THRESHOLDS] : [],
    minimum,
  );
  const binned = {
    ...base,
    ...(await (times ? atHorizon : isBinary ? ofClasses : ofAmounts)(gate, bins, means, scored, asked)),
  };
  if (!isBinary) return binned;
  const { intercept, slope } = await calibrate(gate, predictors, outcomes, { centre, spread, observed });
  return {
    ...binned,
    calibration: { intercept: intercept?.estimate, slope: slope?.estimate },
    intervals: { ...binned.intervals, intercept, slope },
  };
}
