import type { PrivateDesign } from '#shared/design/private/design.ts';
import type { Privacy, Uncertainty } from '#shared/model/model.ts';
import { norm } from '#shared/optim/vectors.ts';
import type { PrivateSolution } from '#shared/solvers/private/setting.ts';
import type { Problem } from '#shared/solvers/problem.ts';
import type { Study } from '#shared/study/study.ts';
import { counted, listed } from '#shared/wording.ts';

/** Noise that is at best this large beside the coefficients, both standardised, swamps them. */
const SWAMPING = 0.5;
/** Unless it hardly moves a predictor: then the coefficients are known to be small. */
const NEGLIGIBLE = 0.1;

/** What the noise leaves in each coefficient, in the columns' own units. It is worked out from noisy totals alone. */
export function noiseIn(
  study: Study,
  { terms, scaling, pooled }: PrivateDesign,
  { live, predictorUnit }: Problem,
  { w, deviationOf, isBound }: PrivateSolution,
): { uncertainty: Uncertainty; isNoisy: boolean } {
  const { centres, scales } = scaling;
  const fitted = [...live].filter((j) => j < terms.length);
  const deviations = fitted.map((j) => deviationOf(w.map((_, k) => Number(k === j))));
  // A coefficient at 0 is held there by the penalty, and adds neither noise nor size.
  const standardised = (valueOf: (j: number, i: number) => number): number =>
    norm(Float64Array.from(fitted, (j, i) => (w[j] && valueOf(j, i) * pooled.spreads[j]) / scales[j]));
  const noise = standardised((_, i) => deviations[i].hopeful);
  const size = standardised((j) => w[j]);
  const uncertainty = {
    ...(study.intercept && {
      intercept: deviationOf(w.map((_, j) => (j < terms.length ? -centres[j] / scales[j] : 1))).cautious,
    }),
    coefficients: Object.fromEntries(fitted.map((j, i) => [terms[j], deviations[i].cautious / scales[j]])),
    ...(isBound && { isBound }),
  };
  return { uncertainty, isNoisy: noise > SWAMPING * size && noise > NEGLIGIBLE * predictorUnit };
}

export function privateCautions(
  study: Study,
  { leftOut, unranged }: PrivateDesign,
  { epsilon, delta, colluders, swamped }: Privacy,
): string[] {
  const estimated = study.features.flatMap(({ name, type, levels }) =>
    type !== 'numeric' && !levels ? name : [],
  );
  const rare = estimated.filter((name) => leftOut.includes(name));
  const merged = estimated.filter((name) => !leftOut.includes(name));
  const cautions = [
    `This model is approximate: it was fitted under differential privacy (ε = ${epsilon}, δ = ${delta}), and its row count is noisy too.`,
    swamped &&
      'The noise swamps this fit: its coefficients say little of the exact ones, and it may predict worse than no model. Find more rows, use fewer terms, or raise epsilon.',
    colluders !== undefined &&
      `The sites shared the noise, so among the peers ε holds against up to ${colluders} together, and no more.`,
    study.privacy?.colluders !== undefined &&
      colluders === undefined &&
      `Each site added all the noise: these peers cannot share it against ${counted(study.privacy.colluders, 'colluder')}.`,
    rare.length > 0 &&
      `Rare levels of ${listed(rare)}, if there are any, were not named. Their rows were left out, and are predicted as the first level. Declare the levels to keep them.`,
    merged.length > 0 &&
      `Rare levels of ${listed(merged)} were not named, and count as the first level. Declare the levels to keep them apart.`,
    unranged.length > 0 &&
      `Too few rows to estimate a range for ${listed(unranged)}, so the coefficient is 0. Declare the range, or raise epsilon.`,
  ];
  return cautions.filter((caution) => typeof caution === 'string');
}
