import type { EncodedFeature } from '#shared/design/term-groups.ts';
import type { Confusion, Scores } from '#shared/families/family.ts';
import type { Description } from './description.ts';
import type { Study } from '#shared/study/study.ts';

export interface Evaluation extends Scores {
  confusion?: Confusion;
  /** From binned counts; absent unless both classes were held out. Points are [false, true] positive rates. */
  roc?: { auc: number; points: [number, number][] };
}

export interface TermInference {
  name: string;
  /** In a model with `byClass`, the class that the estimate sets against the reference. */
  class?: string;
  estimate: number;
  standardError: number;
  /** z, or t under squared loss. */
  statistic: number;
  pValue: number;
  /** The 95% Wald interval. */
  lower: number;
  upper: number;
}

/** Wald's test that all the coefficients of a category, a spline or an interaction are 0. */
export interface JointTest {
  name: string;
  degreesOfFreedom: number;
  /** χ², or F where the coefficients have t. */
  statistic: number;
  pValue: number;
}

export type ChiSquared = Omit<JointTest, 'name'>;

/** Score tests that effects do not change with time. One that the events cannot support is absent. */
export interface HazardsTest {
  terms: JointTest[];
  global?: ChiSquared;
}

export const MAX_CURVES = 50;

/** How the linear predictor changes as a spline's argument moves from `reference`. */
export interface Curve {
  name: string;
  reference: number;
  /** What else the curve depends on, as in an interaction. */
  held: { name: string; value: number | string }[];
  /** With the 95% interval where the model has standard errors. */
  points: { x: number; estimate: number; lower?: number; upper?: number }[];
}

export interface Inference {
  /** The intercept comes first, as `(Intercept)`. Constant columns are absent. */
  terms: TermInference[];
  joint?: JointTest[];
  /** The terms that have no joint test, since the covariance of their coefficients is singular. */
  untested?: string[];
  distribution: 'normal' | 't';
  residualDegreesOfFreedom: number;
  /** Absent where the likelihood is not finite: a perfect linear fit, or counts that are not whole. */
  aic?: number;
}

/** How far the sites' own estimates of a term differ. Where too few took part, there is only their number. */
export interface Heterogeneity {
  /** Cochran's Q, on one degree of freedom fewer than `sites`. */
  q?: number;
  /** From 0 to 1. */
  i2?: number;
  p?: number;
  sites: number;
}

export interface CrossValidation {
  folds: number;
  /** From the largest useful l1 downward. The other arrays run alongside. */
  strengths: number[];
  /** The mean deviance of a held-out row (under Cox loss, for each event), and its standard error over the folds. */
  errors: number[];
  standardErrors: number[];
  /** Coefficients on all rows, in the columns' own units, for each term that is ever non-zero. */
  path: { name: string; class?: string; values: number[] }[];
  best: number;
  oneStandardError: number;
}

/** The deviation of each coefficient from the exact fit's, in its own units. It is no sampling error. */
export interface Uncertainty {
  intercept?: number;
  /** Terms that were not fitted are absent. */
  coefficients: Record<string, number>;
  /** The design was too wide for its curvature to be summed, so these are for the worst case. */
  isBound?: true;
}

export interface Privacy {
  approximate: true;
  epsilon: number;
  delta: number;
  /** Present if the sites shared the noise: the guarantee holds against this many peers together. */
  colluders?: number;
  /** The last limit on a row's gradient, and the deviation of the noise in each total of those. */
  clip: number;
  noise: number;
  /** Older files have neither of these. */
  uncertainty?: Uncertainty;
  swamped?: boolean;
}

/** One class's linear predictor. The probabilities are the softmax of all the classes' predictors. */
export interface ClassModel {
  intercept: number;
  coefficients: Record<string, number>;
  standardErrors?: Record<string, number>;
}

/** Rows by true class and then by likeliest class, both in the order of `classNames`. */
export interface ClassConfusion {
  of: 'training' | 'holdout';
  /** Null where the minimum count hides a cell. */
  counts: (number | null)[][];
}

/** The model file. Every peer of a run holds the same one. */
export interface Model {
  /** See `withFormat`. */
  format: 1 | 2;
  /** The pooled optimality conditions hold; under differential privacy, the fixed steps were taken. */
  converged: boolean;
  /** The rows fitted; a noisy count under differential privacy. */
  rows: number;
  /** The rounds with neighbours. */
  rounds: number;
  /** The sites that had a single link, and so heard its rounds unmasked. Absent from older files. */
  singleLinks?: number;
  /** Those of cross-validation's fits included. Absent from files that were written before they were counted. */
  newtonSteps?: number;
  /** Why diffusion left the rest to Newton steps, if it did. */
  handover?: 'slow' | 'unstable' | 'asked';
  exchanges: number;
  /** Under site intercepts, their mean by rows. */
  intercept: number;
  /** Where there is no intercept to estimate: the predictor at the terms' pooled means, to which risks are relative. */
  meanPredictor?: number;
  /** In the columns' own units. `termNames` gives their order. */
  coefficients: Record<string, number>;
  standardErrors?: Record<string, number>;
  /** Multinomial loss: every class, the reference with zeros. `intercept` is then 0 and `coefficients` empty. */
  byClass?: Record<string, ClassModel>;
  /** The keys of `byClass` in order, which an object does not keep for numerals. */
  classNames?: string[];
  /** Absent under a penalty, where no class is singled out. */
  referenceClass?: string;
  /** Of the held-out rows if there are any. */
  classConfusion?: ClassConfusion;
  deviance?: number;

  study: Study;
  /** Whose rows the model covers. */
  sites: string[];
  /** The study's l1, or the one that cross-validation chose. */
  l1: number;
  features: EncodedFeature[];
  /** By a spline's label: its lower boundary, its inner knots, its upper boundary. */
  knots?: Record<string, readonly number[]>;
  curves?: Curve[];
  /** Logistic loss: the target values that count as 1, and as 0 where those are known. */
  classes?: { positive: string[]; negative: string[] };
  /** Each term's pooled standard deviation, in the order of `termNames`, to compare effects by. */
  spreads: number[];
  /** On the rows fitted. Absent under differential privacy. */
  training?: Scores;
  holdout?: Evaluation;
  inference?: Inference;
  /** Why there are no standard errors, when there are none. */
  noInference?: string;
  crossValidation?: CrossValidation;
  heterogeneity?: Record<string, Heterogeneity>;
  proportionalHazards?: HazardsTest;
  /** Table 1, if the study asks for it. */
  description?: Description;
  /** Present when the model is approximate. */
  privacy?: Privacy;
  warnings: string[];
}
