/** The loss of one row, as a function of its response y and its linear predictor t. */
export interface Loss {
  /** The kernels' own version of `mean`. Without one, a gradient takes two passes over the rows. */
  readonly kernel?: 'identity' | 'sigmoid' | 'exp';
  value(y: number, t: number): number;
  /** The mean response at t. */
  mean(t: number): number;
  /** The inverse of `mean`. */
  link(mean: number): number;
  /** The first derivative in t. Absent if it is mean(t) − y, so that outcomes enter only as a constant term. */
  slope?(y: number, t: number): number;
  /** The second derivative in t. Without a `slope`, it does not depend on y. */
  curvature(t: number, y: number): number;
  /** Its expected value, where that differs and standard errors go by it. */
  information?(t: number): number;
  /** The largest curvature at any t; infinite where there is no bound. */
  readonly curvatureBound: number;
  /** The side to which t can go for ever with the loss falling; 0 or absent if there is none. */
  fallsToward?(y: number): number;
  /** The row's share of the deviance, as in R's glm. */
  deviance(y: number, t: number): number;
}

export const slopeOf = (loss: Loss, y: number, t: number): number =>
  loss.slope ? loss.slope(y, t) : loss.mean(t) - y;
