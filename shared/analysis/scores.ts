import type { Evaluation, Scores } from '#shared/model/model.ts';
import { predictorsAt } from '#shared/optim/cost.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { LOSSES, type LossName } from '#shared/optim/losses/index.ts';

/** eᵗ of a row far outside the fitted ones must still fit in a masked sum, squared. */
const MAX_POISSON_PREDICTOR = 50;

/** Sums over rows from which every score follows. They add across sites. */
export function scoreSums(name: LossName, rows: Rows, w: Float64Array, weights?: Float64Array): number[] {
  const loss = LOSSES[name];
  let [count, losses, deviance, squaredErrors, responses, squaredResponses] = [0, 0, 0, 0, 0, 0];
  const confusion = [0, 0, 0, 0];
  predictorsAt(rows, w).forEach((predictor, i) => {
    if (weights?.[i] === 0) return;
    const [y, t] = [
      rows.response[i],
      name === 'poisson' ? Math.min(predictor, MAX_POISSON_PREDICTOR) : predictor,
    ];
    count += 1;
    losses += loss.value(y, t);
    deviance += loss.deviance(y, t);
    if (name === 'logistic') {
      confusion[2 * y + Number(t > 0)] += 1;
    } else {
      squaredErrors += (y - loss.mean(t)) ** 2;
      responses += y;
      squaredResponses += y * y;
    }
  });
  return [count, losses, deviance, squaredErrors, responses, squaredResponses, ...confusion];
}

export function scoresOf(name: LossName, sums: ArrayLike<number>): Scores {
  const [rows, losses, deviance, squaredErrors, responses, squaredResponses, trueNegative, , , truePositive] =
    Array.from(sums);
  const common = { rows, loss: losses / rows, deviance };
  if (name === 'logistic') return { ...common, accuracy: (trueNegative + truePositive) / rows };
  const variation = squaredResponses - (responses * responses) / rows;
  const varies = variation > 1e-12 * squaredResponses;
  return {
    ...common,
    rmse: Math.sqrt(squaredErrors / rows),
    ...(varies && { r2: 1 - squaredErrors / variation }),
  };
}

export function confusionOf(sums: ArrayLike<number>): Evaluation['confusion'] {
  const [trueNegative, falsePositive, falseNegative, truePositive] = Array.from(sums).slice(-4);
  return { truePositive, falsePositive, trueNegative, falseNegative };
}
