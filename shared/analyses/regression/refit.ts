import type { Lane } from '#shared/analyses/analysis.ts';
import { RunError } from '#shared/errors.ts';
import type { Model } from '#shared/model/model.ts';
import type { Study } from '#shared/study/study.ts';
import { fitExactly } from './exact-fit.ts';
import { Fitting } from './fitting.ts';

/** A study for its coefficients alone. */
export const bare = (study: Study): Study => ({
  ...study,
  describe: false,
  heterogeneity: false,
  siteEstimates: undefined,
});

/** One more fit in a lane, behind its own guards. Its progress is not the analysis's, and is not told. */
export async function refit(lane: Lane, study: Study, table = lane.table): Promise<Model> {
  const observe: Lane['observe'] = (event) => event.type === 'released' && lane.observe(event);
  const { model } = await fitExactly(new Fitting({ ...lane, table, observe, start: undefined }), study);
  if (!model.converged) throw new RunError('Its fit did not converge.');
  return model;
}
