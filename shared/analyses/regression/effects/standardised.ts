// The mean risk if no row were exposed and if all were, with errors by the delta method.
import type { Lane } from '#shared/analyses/analysis.ts';
import { writeTerms } from '#shared/design/encoding.ts';
import { groupsOf } from '#shared/design/term-groups.ts';
import { InputError } from '#shared/errors.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { mapped, waldOf, type Estimate, type Wald } from '#shared/model/estimate.ts';
import type { Model } from '#shared/model/model.ts';
import { INTERCEPT } from '#shared/model/terms.ts';
import { countsShare, shareOf } from '#shared/network/shares.ts';
import { predictorsAt } from '#shared/optim/cost.ts';
import { PlainRows } from '#shared/optim/kernels/plain.ts';
import { addScaled } from '#shared/optim/vectors.ts';
import { bindShard, type Binding, type Bound } from '#shared/study/bind.ts';
import { allRows } from '#shared/study/levels.ts';
import { STANDARDISED_RISKS } from '../releases.ts';
import { varianceOfSum } from './contrasts.ts';

const BLOCK = 1_024;

/** The weight of the rows, their risks, and the gradient of those by term. */
function riskSums(model: Model, binding: Binding, terms: string[]): Float64Array[] {
  const { study, features, knots, coefficients, intercept } = model;
  const encoding = { features, groups: groupsOf(features, study), terms, knots };
  const w = Float64Array.from([...terms.map((term) => coefficients[term]), intercept]);
  const [sums, gradient, all] = [
    new Float64Array(2),
    new Float64Array(w.length),
    allRows(binding.usable.length),
  ];
  for (let from = 0; from < all.length; from += BLOCK) {
    const chosen = all.subarray(from, from + BLOCK);
    const rows = new PlainRows(chosen.length, w.length);
    writeTerms(rows, { ...study, intercept: true }, binding, encoding, chosen);
    predictorsAt(rows, w).forEach((t, at) => {
      const [weight, risk] = [
        binding.weights?.[binding.usable[from + at]] ?? 1,
        FAMILIES[study.loss].predict(t),
      ];
      addScaled(sums, weight, Float64Array.of(1, risk));
      addScaled(gradient, weight * risk * (1 - risk), rows.values.subarray(at * rows.stride), w.length);
    });
  }
  return [sums, gradient];
}

/** Nothing for an exposure of more than two values. */
export async function standardise({ gate, table }: Lane, model: Model): Promise<Model['standardised']> {
  const { study, features } = model;
  const binding = bindShard(table, study);
  const at = features.findIndex(({ name }) => name === study.effect);
  const [feature, bound] = [features[at], binding.features[at]];
  const isBinary =
    'levels' in feature
      ? feature.levels.length === 2
      : bound.type === 'numeric' && binding.usable.every((row) => [0, 1].includes(bound.values[row]));
  const [[others]] = await gate.sum(STANDARDISED_RISKS, [countsShare([Number(!isBinary)])]);
  if (others > 0) return undefined;
  if (study.siteIntercepts || study.randomIntercept)
    throw new InputError('They would need each site’s own intercept, which stays with it.');
  varianceOfSum(model, new Map());

  const terms = groupsOf(features, study).flatMap(({ names }) => names);
  const setTo = (value: number): Bound =>
    'levels' in feature
      ? { ...feature, levels: [feature.levels[value]], codes: new Int32Array(binding.usable.length) }
      : { ...feature, values: new Float64Array(table.rows).fill(value) };
  const own = [0, 1].flatMap((value) =>
    riskSums(model, { ...binding, features: binding.features.with(at, setTo(value)) }, terms),
  );
  const [[mass, sum0], slope0, [, sum1], slope1] = await gate.sum(
    STANDARDISED_RISKS,
    own.map((values) => shareOf(gate, values, WIDE)),
  );
  const [risk0, risk1] = [sum0 / mass, sum1 / mass];
  /** Of a function of the two risks, given its slopes in them. */
  const wald = (value: number, by0: number, by1: number): Wald => {
    const weights = [...terms, INTERCEPT].map(
      (name, j) => [name, (by0 * slope0[j] + by1 * slope1[j]) / mass] as const,
    );
    const estimated = weights.filter(([name]) => Object.hasOwn(model.covariance!, name));
    return waldOf(value, Math.sqrt(varianceOfSum(model, new Map(estimated))));
  };
  const riskOf = (risk: number, isExposed: number): Estimate => {
    const slope = 1 / (risk * (1 - risk));
    const logit = wald(Math.log(risk / (1 - risk)), (1 - isExposed) * slope, isExposed * slope);
    return mapped(logit, FAMILIES[study.loss].predict);
  };
  return {
    unexposed: riskOf(risk0, 0),
    exposed: riskOf(risk1, 1),
    difference: wald(risk1 - risk0, -1, 1),
    ratio: mapped(wald(Math.log(risk1 / risk0), -1 / risk0, 1 / risk1), Math.exp),
  };
}
