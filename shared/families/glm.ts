import { RowCost } from '#shared/optim/cost.ts';
import { slopeOf, type Loss } from '#shared/optim/loss.ts';
import { clamp } from '#shared/optim/vectors.ts';
import type { Family, Scores } from './family.ts';

type Derived =
  'target' | 'loss' | 'cost' | 'baseline' | 'clipping' | 'scoreSums' | 'scores' | 'aic' | 'predict';

export const sizeOf = (rows: number, weight: number): Pick<Scores, 'rows' | 'weight'> =>
  weight === rows ? { rows } : { rows, weight };

/**
 * What follows from the loss of one row, for a numeric target. A family spreads this and overrides the rest.
 * @param mostPredictor scores are taken at no larger predictor, so that they fit in a masked sum
 */
export function glm(loss: Loss, mostPredictor = Infinity): Pick<Family, Derived> {
  return {
    target: 'numbers',
    loss,
    cost: (terms) => new RowCost({ ...terms, loss }),
    // Engines may round a logarithm differently; 24 bits of it are the same on all.
    baseline: ({ mean, exposure }) => Math.fround(loss.link(mean / exposure)),
    clipping: loss.slope ? undefined : { loss, reach: (y, mean) => Math.abs(y - mean) },
    scoreSums({ response }, predictors, weights) {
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

const MOST_LOG = 50;

/** For a log link that is not the family's canonical one. Pearson's statistic is the last of its sums. */
export function logLinked(
  given: Required<Pick<Loss, 'value' | 'slope' | 'curvature' | 'information' | 'deviance'>>,
): Pick<Family, Derived | 'units' | 'lacks' | 'isExtreme' | 'cannot' | 'pearson'> {
  const loss = {
    ...given,
    mean: Math.exp,
    link: Math.log,
    curvatureBound: Infinity,
    fallsToward: (y: number) => (y === 0 ? -1 : 0),
  };
  const common = glm(loss);
  return {
    ...common,
    cannot: { privacy: 'the bound on what one row adds is known only for a slope of mean less outcome' },
    units: ({ mean }) => ({ residual: Math.fround(loss.information(Math.log(mean || 1))), predictor: 1 }),
    lacks: ({ mean }, target) => mean === 0 && `a "${target}" above 0`,
    isExtreme: (t) => t < -30,
    scoreSums(rows, unbounded, weights) {
      const predictors = unbounded.map((t) => clamp(t, -MOST_LOG, MOST_LOG));
      const pearson = predictors.reduce(
        (sum, t, i) =>
          sum + ((weights?.[i] ?? 1) * slopeOf(loss, rows.response[i], t) ** 2) / loss.information(t),
        0,
      );
      return [...common.scoreSums(rows, predictors, weights), pearson];
    },
    pearson: (sums) => sums[sums.length - 1],
  };
}
