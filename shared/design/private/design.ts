import { InputError } from '#shared/errors.ts';
import { FAMILIES } from '#shared/families/index.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import type { NoisySums } from '#shared/release/noisy-sums.ts';
import type { Binding } from '#shared/study/bind.ts';
import { allRows } from '#shared/study/levels.ts';
import type { Study } from '#shared/study/study.ts';
import type { Design } from '#shared/design/design.ts';
import { encodeRows, writeTerms, type Encoding } from '#shared/design/encoding.ts';
import { termNames, type Range } from '#shared/design/term-groups.ts';
import { applyScaling, scalingOf } from '#shared/design/scaling.ts';
import { unnamedRows } from './levels.ts';
import { privateMoments, type Variable } from './moments.ts';
import { privateRanges, widened } from './ranges.ts';

/**
 * Counted as the first level, even a few rows can bend the others' coefficients. Up to this share is left out,
 * divided among the categorical columns.
 */
const FEW_UNNAMED = 0.1;

export interface PrivateDesign extends Omit<Design, 'heldOut' | 'own'> {
  /** By term: 1 if it is a level's 0 or 1. */
  isDummy: Uint8Array;
  /** About the mean squared length of a row. */
  squaredLength: number;
  /** The features whose rows of unnamed levels were left out of the fit, and not counted as the first level. */
  leftOut: string[];
  /** The terms whose range could not be estimated, which are left at 0. */
  unranged: string[];
}

/** A design whose scaling rests on declared ranges and noisy sums alone. */
export async function buildPrivateDesign(
  sums: NoisySums,
  study: Study,
  binding: Binding,
  encoding: Encoding,
): Promise<PrivateDesign> {
  const { terms } = encoding;
  const all = allRows(binding.usable.length);
  const rows = encodeRows(study, binding, encoding, all);
  const variables = variablesOf(study, encoding, rows);
  const unknown = variables.filter(({ kind, range }) => kind === 'ranged' && !range);
  const estimates = await privateRanges(
    sums,
    rows.count,
    unknown.map(({ valueAt }) => valueAt),
  );
  unknown.forEach((variable, i) =>
    Object.assign(variable, { range: estimates[i], outer: estimates[i] && widened(estimates[i]) }),
  );
  const lost = unknown.filter(({ range }) => !range);
  if (lost.some(({ at }) => at >= rows.width)) {
    throw InputError.remedied(
      `There are too few rows to estimate the range of "${study.target}" or its exposure privately. Declare it, or raise epsilon.`,
      { setting: 'ranges' },
    );
  }

  // A row is in one of a feature's terms or among its unnamed, so these add nothing to the sensitivity.
  const unnamed = study.normalizeRows ? [] : unnamedRows(binding, encoding.features);
  const own = rows.width + 2;
  const flags = unnamed.map(({ isUnnamed }, i): Variable => ({
    at: own + i,
    valueAt: isUnnamed,
    kind: 'dummy',
    range: [-1, 1],
  }));
  const { count, means, spreads } = await privateMoments(sums, study, rows, [...variables, ...flags]);
  const pooled = { count, means: means.slice(0, own), spreads: spreads.slice(0, own) };
  const leftOut = unnamed.filter((_, i) => means[own + i] < FEW_UNNAMED / unnamed.length);
  const termVariables = variables.slice(0, terms.length);
  const features = encoding.features.map((feature) => {
    if (feature.type !== 'numeric' || study.normalizeRows) return feature;
    const at = terms.indexOf(feature.name);
    const range: Range = variables[at].outer ?? variables[at].range ?? [0, 0];
    return { ...feature, ...(study.missing === 'mean' && { fill: pooled.means[at] }), range };
  });
  writeTerms(rows, study, binding, { ...encoding, features }, all);
  // Stretching a rare dummy to unit variance would lengthen the gradients, and the noise with them.
  const scales = Float64Array.from(
    termVariables,
    ({ at, kind }) => (kind === 'ranged' && pooled.spreads[at]) || 1,
  );
  const scaling = { ...scalingOf(study, pooled, terms.length), scales };
  applyScaling(rows, scaling);
  // A row of zeros adds nothing to a gradient or a Hessian.
  for (const i of all) {
    if (leftOut.some(({ isUnnamed }) => isUnnamed(i)))
      rows.values.fill(0, i * rows.stride, (i + 1) * rows.stride);
  }
  // A row too long to scale to unit length is all NaN, and would spoil every sum that it is in.
  if (study.normalizeRows) rows.values.forEach((value, at) => (rows.values[at] = value || 0));

  const isDummy = Uint8Array.from(termVariables, ({ kind }) => Number(kind === 'dummy'));
  const squares = scales.reduce((sum, scale, j) => {
    const [mean, spread] = [pooled.means[j] - scaling.centres[j], pooled.spreads[j]];
    return sum + (mean * mean + spread * spread) / (scale * scale);
  }, 0);
  const squaredLength = Math.min(squares, study.normalizeRows ? 1 : Infinity) + Number(study.intercept);
  return {
    ...encoding,
    features,
    rows,
    scaling,
    pooled,
    isDummy,
    squaredLength,
    leftOut: leftOut.map(({ name }) => name),
    unranged: lost.map(({ at }) => terms[at]),
  };
}

/** The declared range, less the negative numbers if the loss takes none: their mean would have no model. */
function targetRange({ loss, targetRange: range }: Study): Variable['range'] {
  return range && FAMILIES[loss].refuses?.test(range[0]) ? [0, Math.max(range[1], 1)] : range;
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
      : { ...response, kind: 'ranged', range: targetRange(study) },
  );
  if (study.exposure !== null)
    variables.push({ at: rows.width + 1, valueAt: (i) => Math.exp(rows.offset[i]), kind: 'ranged' });
  return variables;
}
