import { RowCost } from '#shared/optim/cost.ts';
import type { Loss } from '#shared/optim/loss.ts';
import type { Family } from './family.ts';

type Derived = 'target' | 'cost' | 'baseline' | 'clipping' | 'scoreSums' | 'scores' | 'aic' | 'predict';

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
      let [rows, losses, deviance, errors, responses, squares] = [0, 0, 0, 0, 0, 0];
      response.forEach((y, i) => {
        if (weights?.[i] === 0) return;
        const t = Math.min(predictors[i], mostPredictor);
        rows += 1;
        losses += loss.value(y, t);
        deviance += loss.deviance(y, t);
        errors += (y - loss.mean(t)) ** 2;
        responses += y;
        squares += y * y;
      });
      return [rows, losses, deviance, errors, responses, squares];
    },
    scores(sums) {
      const [rows, losses, deviance, errors, responses, squares] = Array.from(sums);
      const variation = squares - (responses * responses) / rows;
      const r2 = variation > 1e-12 * squares && { r2: 1 - errors / variation };
      return { rows, loss: losses / rows, deviance, rmse: Math.sqrt(errors / rows), ...r2 };
    },
    aic: ({ rows, loss: mean }, parameters, constant) => 2 * (rows * mean + constant) + 2 * parameters,
    predict: loss.mean,
  };
}
