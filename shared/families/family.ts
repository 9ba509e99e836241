import type { CostTerms, LocalCost } from '#shared/optim/cost.ts';
import type { Loss } from '#shared/optim/loss.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import type { Timed } from '#shared/optim/risk-blocks.ts';

/** How well a model does on a set of rows, pooled over the sites. */
export interface Scores {
  rows: number;
  /** The sum of their prior weights, unless it equals `rows`. The scores below are weighted, as in glm. */
  weight?: number;
  /** The rows with an event, if the study has times. */
  events?: number;
  /** The mean loss, without the penalty. */
  loss: number;
  deviance: number;
  /** For classes, at a threshold of one half. */
  accuracy?: number;
  /** For numbers. R² is absent where the target is constant. */
  rmse?: number;
  r2?: number;
  /** For times to an event: Harrell's C, over pairs within sites. Absent where no pair can be compared. */
  concordance?: number;
}

/** Rows, whatever their weights. */
export type Confusion = Record<'truePositive' | 'falsePositive' | 'trueNegative' | 'falseNegative', number>;

/** The pooled response as the solver sees it, and the mean exposure. */
export interface Response {
  mean: number;
  spread: number;
  exposure: number;
}

/** How differential privacy bounds a row's gradient. */
export interface Clipping {
  loss: Loss;
  /**
   * At least |y − mean|. A row is weighted down by this. As far as it does not depend on y, the weights leave the
   * expected gradient at 0, and so add no bias.
   * @param curvature the row's, as a multiple of that in the model with no feature
   */
  reach(y: number, mean: number, curvature: number): number;
}

/** For code that runs only on a study whose family has one. */
export function clippingOf({ clipping, title }: Family): Clipping {
  if (!clipping) throw new TypeError(`${title} is no sum over rows`);
  return clipping;
}

/** Ends the `misfit` of counts. */
export const OVERDISPERSION_ADVICE = 'Negative binomial loss allows for that, and so do robust errors.';

/** Tweedie's power, which a study gives, and the negative binomial's θ, which its fit finds. */
export interface Shape {
  power?: number | null;
  theta?: number;
}

type LogGamma = (x: number) => number;

/** All that depends on the kind of model. No other code asks which family it has. */
export interface Family {
  title: string;
  /** What `glm` and `glmnet` call it. */
  inR: string;
  /** The family object, if that name will not do. */
  familyInR?(shape: Shape): string;
  /** What changes with a shape. `familyOf` applies it. */
  shaped?(shape: Shape): Partial<Family>;
  takesPower?: boolean;
  estimatesTheta?: boolean;
  /** The targets that it is for, in a few words. */
  suits: string;
  /** What the exponential of a coefficient is called, where it has a meaning. */
  ratio?: string;

  /** Classes become a response of 0 or 1. */
  target: 'classes' | 'numbers';
  /** Each class has a block of coefficients instead, and the response is the class's index. */
  perClass?: boolean;
  /** The response is a class's index too, but all share one block, with the gaps between their thresholds at its end. */
  ordered?: {
    /** The rows as the solver sees them, with a column for each gap, and the row that each stems from. */
    expand(rows: Rows, gaps: number): { rows: Rows; sources: Int32Array };
    /** The intercept and the gaps with no feature, and the root of the curvature in each. */
    nullModel(shares: Float64Array): { w: number[]; units: number[] };
  };
  /** What it cannot be combined with, and why not. */
  cannot?: Partial<Record<'privacy' | 'siteIntercepts' | 'heterogeneity' | 'offset' | 'bounds', string>>;
  /** The numbers that it cannot take. `why` completes a sentence about the cell. */
  refuses?: { test(y: number): boolean; why: string };
  takesExposure?: boolean;
  /** The target is a time, which `refuses` then judges, and the classes are those of an event column. */
  takesEvent?: boolean;
  /** Present if the loss compares a site's rows with one another. There is then no intercept. */
  strata?: {
    /** The rows that are compared with some other. The rest add nothing. */
    compared(rows: Rows): Int32Array;
    /** What a fold adds to the deviance of the rows that are kept. It is averaged over the responses, not the rows. */
    foldDeviance(rows: Rows, predictors: Float64Array, kept: Float64Array): number;
  };
  /** What no row has, if that leaves no finite model: "a positive "y"". */
  lacks?(response: Response, target: string): string | false;

  /** Present if the cost is a sum of one loss over rows. */
  loss?: Loss;
  /** Need not be a sum over single rows, and lays out its predictors as it likes. */
  cost(terms: CostTerms): LocalCost;
  /** The intercept of the model with no feature. For a class's block, the mean is its share of the rows. */
  baseline(response: Response): number;
  /** Typical sizes of a residual, and of a change in a predictor. */
  units(response: Response): { residual: number; predictor: number };
  /** Whether a shift of the response only shifts the intercept. */
  centresResponse?: boolean;
  /** Present if the loss can fall for ever: whether a predictor is as good as infinite. */
  isExtreme?(predictor: number): boolean;
  /** Why it does so along these terms, if "separable" is not the word. */
  runaway?(terms: string): string;
  /** Absent if it cannot be fitted under differential privacy. */
  clipping?: Clipping;

  /** Weighted sums over the rows of non-zero weight, which add across sites. */
  scoreSums(rows: Timed, predictors: Float64Array, weights?: Float64Array): number[];
  scores(sums: ArrayLike<number>): Scores & { confusion?: Confusion };

  /** Whether the variance is estimated from the residuals, which makes the tests t tests. */
  estimatesVariance?: boolean;
  /** What it is then estimated from, if not the deviance. */
  pearson?(sums: ArrayLike<number>): number;
  /** Present if it takes a random intercept: a row's own variance on the predictor's scale (Nakagawa et al., 2017). */
  latentVariance?(response: Pick<Response, 'mean'>, dispersion: number): number;
  /**
   * A site's part of the negative log-likelihood that the loss leaves out; NaN where there is none.
   * @param logGamma is passed in, since every page loads the families, and only an agent needs its code
   */
  likelihoodConstant?(response: Float64Array, weights: Float64Array | undefined, logGamma: LogGamma): number;
  /** Why the standard errors mislead, if the pooled `scoreSums` of the fitted rows show it. */
  misfit?(sums: ArrayLike<number>, freedom: number): string | undefined;
  aic(training: Scores, parameters: number, constant: number, logGamma: LogGamma): number;

  predict(predictor: number): number;
}
