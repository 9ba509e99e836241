// What a study asks for once it has its model. A part that fails leaves a warning, and the others go on.
import type { Lane } from '#shared/analyses/analysis.ts';
import { attempt } from '#shared/analyses/attempt.ts';
import type { Model } from '#shared/model/model.ts';
import { isFailure } from '#shared/plan/record.ts';
import { WHEN } from '#shared/release/declared/conditions.ts';
import type { Study } from '#shared/study/study.ts';
import { baselineOf } from './baseline.ts';
import { contrastOf, weightsIn } from './contrasts.ts';
import { standardise } from './standardised.ts';
import { effectBy } from './subgroups.ts';

export async function withEffects(lane: Lane, study: Study, model: Model): Promise<Model> {
  if (!model.converged) return model;
  const full = { ...model, warnings: [...model.warnings] };
  async function add<T>(lack: string, find: () => Promise<T> | T, keep: (found: T) => void): Promise<void> {
    const found = await attempt(find);
    if (isFailure(found)) full.warnings.push(`${lack}. ${found.error}`);
    else if (found) keep(found);
  }
  for (const text of study.contrasts ?? [])
    await add(
      `No contrast "${text}"`,
      () => contrastOf(model, weightsIn(text)),
      (found) => (full.contrasts = { ...full.contrasts, [text]: found }),
    );
  if (WHEN.standardised.holds({ study, peers: model.sites.length }))
    await add(
      'No standardised risks',
      () => standardise(lane, model),
      (found) => (full.standardised = found),
    );
  for (const column of study.subgroups ?? [])
    await add(
      `No subgroups by "${column}"`,
      () => effectBy(lane, study, column),
      (found) => (full.subgroups = { ...full.subgroups, [column]: found }),
    );
  if (study.horizons?.length)
    await add(
      'No absolute risks',
      () => baselineOf(lane, model),
      (found) => {
        full.baseline = found;
        const lost = study.horizons!.filter((time) => !found.some(({ horizon }) => horizon === time));
        if (lost.length > 0)
          full.warnings.push(
            `No absolute risk by ${lost.join(', ')}: it lies beyond the follow-up, or too few rows end between it and another horizon.`,
          );
      },
    );
  return full;
}
