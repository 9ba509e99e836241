import { RowCost } from '#shared/optim/cost.ts';
import type { Loss } from '#shared/optim/loss.ts';
import type { Family, Scores } from './family.ts';

type Derived = 'target' | 'cost' | 'baseline' | 'clipping' | 'scoreSums' | 'scores' | 'aic' | 'predict';

export const sizeOf = (rows: number, weight: number): Pick<Scores, 'rows' | 'weight'> =>
  weight === rows ? { rows } : { rows, weight };

/**
 * What follows from the loss of one row, for a numeric target. A family spreads this and overrides the rest.
 * @param mostPredictor scores are taken at no larger predictor, so that they fit in a masked sum
 */
export function glm(loss: Loss, mostPredictor = Infinity): Pick<Family, Derived> {
  return {
    target: 'numbers',
    cost: (terms) => new RowCost({ ...terms, loss }),
    // Engines may round a logarithm differently; 24 bits of it are the same on all.
    baseline: ({ mean, exposure }) => Math.fround(loss.link(mean / exposure)),
    clipping: { loss, reach: (y, mean) => Math.abs(y - mean) },
    scoreSums(response, predictors, weights) {
      let [rows, mass, losses, deviance, errors, responses, squares] = [0, 0, 0, 0, 0, 0, 0];
      response.forEach((y, i) => {
        const weight = weights?.[i] ?? 1;
        if (weight === 0) return;
        const t = Math.min(predictors[i], mostPredictor);
        rows += 1;
        mass += weight;
        losses += weight * loss.value(y, t);
        deviance += weight * loss.deviance(y, t);
        errors += weight * (y - loss.mean(t)) ** 2;
        responses += weight * y;
        squares += weight * y * y;
      });
      return [rows, mass, losses, deviance, errors, responses, squares];
    },
    scores(sums) {
      const [rows, mass, losses, deviance, errors, responses, squares] = Array.from(sums);
      const variation = squares - (responses * responses) / mass;
      const r2 = variation > 1e-12 * squares && { r2: 1 - errors / variation };
      return { ...sizeOf(rows, mass), loss: losses / mass, deviance, rmse: Math.sqrt(errors / mass), ...r2 };
    },
    aic: ({ rows, weight = rows, loss: mean }, parameters, constant) =>
      2 * (weight * mean + constant) + 2 * parameters,
    predict: loss.mean,
  };
}
