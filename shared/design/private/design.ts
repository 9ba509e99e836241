import { InputError } from '#shared/errors.ts';
import { FAMILIES } from '#shared/families/index.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { clamp } from '#shared/optim/vectors.ts';
import type { Accountant } from '#shared/privacy/accountant.ts';
import { addNoise } from '#shared/privacy/noise.ts';
import type { Binding } from '#shared/study/bind.ts';
import { allRows } from '#shared/study/levels.ts';
import type { Study } from '#shared/study/study.ts';
import type { Design } from '#shared/design/design.ts';
import { encodeRows, termNames, writeTerms, type Encoding, type Range } from '#shared/design/encoding.ts';
import type { Moments } from '#shared/design/moments.ts';
import { shareOf, type Network } from '#shared/network/network.ts';
import { applyScaling, scalingOf } from '#shared/design/scaling.ts';
import { privateRanges } from './ranges.ts';

const SHARE = 0.08;
/** The count divides every other sum, so it is released with this many times their weight. */
const COUNT_WEIGHT = 2;

/** A term, the response or the exposure, and what is publicly known of its values. */
interface Variable {
  /** A position in `Moments`. */
  at: number;
  valueAt: (row: number) => number;
  /** `dummy` is 0 or 1, and 1 in one term of a feature at most; `unit` is an entry of a row of length 1. */
  kind: 'ranged' | 'dummy' | 'unit';
  range?: Range;
}

export interface PrivateDesign extends Omit<Design, 'heldOut' | 'own'> {
  /** This site's noisy row count. */
  ownRows: number;
  /** The terms whose range could not be estimated, which are left at 0. */
  unranged: string[];
}

/** A design whose scaling rests on declared ranges and noisy sums alone. */
export async function buildPrivateDesign(
  network: Network,
  study: Study,
  binding: Binding,
  encoding: Encoding,
  accountant: Accountant,
): Promise<PrivateDesign> {
  const { terms } = encoding;
  const all = allRows(binding.usable.length);
  const rows = encodeRows(study, binding, encoding, all);
  const variables = variablesOf(study, encoding, rows);
  const unknown = variables.filter(({ kind, range }) => kind === 'ranged' && !range);
  const estimates = await privateRanges(
    network,
    accountant,
    rows.count,
    unknown.map(({ valueAt }) => valueAt),
  );
  unknown.forEach((variable, i) => (variable.range = estimates[i]));
  const lost = unknown.filter(({ range }) => !range);
  if (lost.some(({ at }) => at >= rows.width)) {
    throw InputError.remedied(
      `There are too few rows to estimate the range of "${study.target}" or its exposure privately. Declare it, or raise epsilon.`,
      { setting: 'ranges' },
    );
  }

  const { pooled, ownRows } = await privateMoments(network, study, accountant, rows, variables);
  const termVariables = variables.slice(0, terms.length);
  const features = encoding.features.map((feature) => {
    if (feature.type !== 'numeric' || study.normalizeRows) return feature;
    const at = terms.indexOf(feature.name);
    const { range = [0, 0] } = variables[at];
    return { ...feature, ...(study.missing === 'mean' && { fill: pooled.means[at] }), range };
  });
  writeTerms(rows, study, binding, { terms, features }, all);
  // Stretching a rare dummy to unit variance would lengthen the gradients, and the noise with them.
  const scales = Float64Array.from(
    termVariables,
    ({ at, kind }) => (kind === 'ranged' && pooled.spreads[at]) || 1,
  );
  const scaling = { ...scalingOf(study, pooled, terms.length), scales };
  applyScaling(rows, scaling);
  return { ...encoding, features, rows, scaling, pooled, ownRows, unranged: lost.map(({ at }) => terms[at]) };
}

function variablesOf(study: Study, { features, classes }: Encoding, rows: Rows): Variable[] {
  const variables = features
    .flatMap((feature, i) =>
      termNames([feature]).map(() => ({
        isNumeric: feature.type === 'numeric',
        range: study.features[i].range,
      })),
    )
    .map(({ isNumeric, range }, at): Variable => ({
      at,
      valueAt: (i) => rows.values[i * rows.stride + at],
      ...(study.normalizeRows
        ? { kind: 'unit', range: [-1, 1] }
        : isNumeric
          ? { kind: 'ranged', range }
          : { kind: 'dummy', range: [-1, 1] }),
    }));
  const response = { at: rows.width, valueAt: (i: number) => rows.response[i] };
  variables.push(
    classes
      ? { ...response, kind: 'dummy', range: [-1, 1] }
      : { ...response, kind: 'ranged', range: study.targetRange },
  );
  if (study.exposure !== null)
    variables.push({ at: rows.width + 1, valueAt: (i) => Math.exp(rows.offset[i]), kind: 'ranged' });
  return variables;
}

/** The squared length of the most that one row adds to the sums of `privateMoments`. */
function squaredSensitivity(study: Study, variables: readonly Variable[]): number {
  const ranged = variables.filter(({ kind, range }) => kind === 'ranged' && range).length;
  const categories = study.normalizeRows ? 0 : study.features.filter(({ type }) => type !== 'numeric').length;
  const perRanged = study.missing === 'mean' ? 3 : 2;
  return (
    COUNT_WEIGHT ** 2 +
    perRanged * ranged +
    categories +
    (study.normalizeRows ? 2 : 0) +
    (FAMILIES[study.loss].target === 'classes' ? 1 : 0)
  );
}

/** Means and spreads from noisy sums of the values, clamped to their ranges and mapped to [−1, 1]. */
async function privateMoments(
  network: Network,
  study: Study,
  accountant: Accountant,
  rows: Rows,
  variables: readonly Variable[],
): Promise<{ pooled: Moments; ownRows: number }> {
  const ranged = variables.flatMap(({ range, ...variable }) =>
    range ? [{ ...variable, middle: (range[0] + range[1]) / 2, half: (range[1] - range[0]) / 2 }] : [],
  );
  const sums = new Float64Array(1 + 3 * ranged.length);
  sums[0] = COUNT_WEIGHT * rows.count;
  ranged.forEach(({ valueAt, kind, middle, half }, v) => {
    for (let i = 0; i < rows.count; i++) {
      const u = clamp((valueAt(i) - middle) / half, -1, 1);
      if (Number.isNaN(u)) sums[3 * v + 3] += 1;
      else sums[3 * v + 1] += u;
      if (kind !== 'dummy') sums[3 * v + 2] += u * u || 0;
    }
  });
  const noise = accountant.charge(SHARE, Math.sqrt(squaredSensitivity(study, variables)));
  addNoise(sums, noise);
  const [totals] = await network.sum('noisy counts, means and spreads', [shareOf(network, sums)]);

  const pooledNoise = noise * Math.sqrt(network.seat.graph.size);
  const count = Math.round(Math.max(totals[0] / COUNT_WEIGHT, pooledNoise, 1));
  const pooled = {
    count,
    means: new Float64Array(rows.width + 2),
    spreads: new Float64Array(rows.width + 2),
  };
  pooled.means[rows.width + 1] = 1;
  ranged.forEach(({ at, kind, middle, half }, v) => {
    const present =
      study.missing === 'mean' && kind === 'ranged'
        ? clamp(count - totals[3 * v + 3], count / 10, count)
        : count;
    // Nothing is known more finely than the noise, so no mean touches an end of its range and no spread is 0.
    const blur = Math.min(0.25, pooledNoise / present);
    const mean = clamp(totals[3 * v + 1] / present, kind === 'dummy' ? blur : blur - 1, 1 - blur);
    const variance = kind === 'dummy' ? mean * (1 - mean) : totals[3 * v + 2] / present - mean * mean;
    pooled.means[at] = middle + half * mean;
    pooled.spreads[at] =
      half * Math.sqrt(clamp((variance * present) / count, kind === 'unit' ? blur / 10 : blur, 1));
  });
  return { pooled, ownRows: sums[0] / COUNT_WEIGHT };
}
