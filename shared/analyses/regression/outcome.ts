import type { SurvivalCurve } from './charts/survival.ts';
import type { Model } from '#shared/model/model.ts';
import type { Comparison } from './comparison.ts';
import type { OwnFit } from './own-fit.ts';
import type { OwnIntercept } from './site-intercepts.ts';

/** What a regression tells one site alone. */
export interface OwnFindings {
  /** On its held-out rows, the model beside one fitted to its own rows alone. */
  comparison?: Comparison;
  /** Under site intercepts its own, and under heterogeneity its own estimates. */
  ownIntercept?: OwnIntercept;
  ownFit?: OwnFit;
  /** Under a random intercept: how far its own is from the model's, as `ranef` gives it. */
  ownEffect?: number;
  /** For times to an event, the curves of its own rows by risk group. */
  ownSurvival?: SurvivalCurve[];
}

export interface Outcome extends OwnFindings {
  model: Model;
}
