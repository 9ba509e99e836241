/** The loss of one row, as a function of its response y and its linear predictor t. */
export interface Loss {
  /** The kernels' own version of `mean`. Without one, a gradient takes two passes over the rows. */
  readonly kernel?: 'identity' | 'sigmoid' | 'exp';
  value(y: number, t: number): number;
  /** The mean response at t. The slope of the loss is mean(t) − y, so labels enter only as a constant term. */
  mean(t: number): number;
  /** The inverse of `mean`. */
  link(mean: number): number;
  /** The second derivative in t. */
  curvature(t: number): number;
  /** The largest curvature at any t; infinite where there is no bound. */
  readonly curvatureBound: number;
  /** The side to which t can go for ever with the loss falling; 0 or absent if there is none. */
  fallsToward?(y: number): number;
  /** The row's share of the deviance, as in R's glm. */
  deviance(y: number, t: number): number;
}
