import { weightsOf } from '#shared/optim/kernels/rows.ts';
import { PartialLikelihoodCost } from '#shared/optim/partial-likelihood.ts';
import { blocksOf, comparedRows, type Timed } from '#shared/optim/risk-blocks.ts';
import { RiskSets } from '#shared/optim/risk-sets.ts';
import type { Family } from './family.ts';
import { sizeOf } from './glm.ts';

/** Twice the loss beyond the saturated model's, in which the events at each time have all the risk. */
function excessDeviance(rows: Timed, predictors: Float64Array, weights?: Float64Array): number {
  const blocks = blocksOf(rows, weights);
  const { order, starts, events } = blocks;
  let saturated = 0;
  events.forEach((first, g) => {
    const count = starts[g + 1] - first;
    let mean = 0;
    for (let at = first; at < first + count; at++) mean += (weights?.[order[at]] ?? 1) / count;
    for (let k = 1; k <= count; k++) saturated += mean * Math.log(k * mean);
  });
  return 2 * (new RiskSets(blocks, predictors, weights).loss - saturated);
}

/** Stratified by site. The response is 1 for an event and 0 for a censored row; the times lie beside it. */
export const cox: Family = {
  title: 'Cox regression',
  inR: 'cox',
  suits: 'For the time to an event',
  ratio: 'Hazard ratio',
  target: 'classes',
  takesEvent: true,
  cannot: {
    privacy:
      'one row changes the gradient of all the rows that it is compared with, which differential privacy cannot bound',
    siteIntercepts: 'it already gives each site a baseline of its own',
  },
  refuses: {
    test: (time) => time < 0,
    why: 'is negative, and a time to an event must be 0 or more. Correct or remove the row.',
  },
  lacks: ({ mean }, event) => mean === 0 && `an event in "${event}"`,
  strata: {
    compared: comparedRows,
    // Verweij and van Houwelingen's, which is glmnet's "grouped": a fold alone has too few at risk.
    foldDeviance: (rows, predictors, kept) =>
      excessDeviance(rows, predictors, rows.weights) -
      excessDeviance(rows, predictors, weightsOf(rows, kept)),
  },

  cost: (terms) => new PartialLikelihoodCost(terms),
  baseline: () => 0,
  units: ({ mean }) => ({ residual: mean || 1, predictor: 1 }),
  isExtreme: (t) => Math.abs(t) > 30,
  runaway: (terms) =>
    `The likelihood is monotone: ${terms} can separate some rows from all that have an event while they are at risk, as a level with no event does`,

  scoreSums(timed, predictors, weights) {
    let [rows, mass, events] = [0, 0, 0];
    timed.response.forEach((event, i) => {
      const weight = weights?.[i] ?? 1;
      if (weight === 0) return;
      rows += 1;
      mass += weight;
      events += event;
    });
    return [rows, mass, events, new RiskSets(blocksOf(timed, weights), predictors, weights).loss];
  },
  scores(sums) {
    const [rows, mass, events, losses] = Array.from(sums);
    return { ...sizeOf(rows, mass), events, loss: losses / mass, deviance: 2 * losses };
  },
  aic: ({ deviance }, parameters) => deviance + 2 * parameters,
  predict: Math.exp,
};
