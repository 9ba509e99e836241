import { gatherRemarks, type Remarked } from '#shared/data/cells/gather.ts';
import { matchKey, type Use } from '#shared/data/table.ts';
import type { Notice } from '#shared/errors.ts';
import { useOf } from './columns.ts';
import { inputsBehind } from './formula.ts';
import { hasClasses } from './options.ts';
import { namedColumns, type Study } from './study.ts';
import { outcomeOf } from './outcome.ts';

/** What the reader remarked on a file's columns, as far as it bears on a study. It may quote cells. */
export function remarksFor(columns: readonly Remarked[], study: Study, withTarget = true): Notice[] {
  const uses = new Map<string, Use>(namedColumns(study).map(([, name]) => [matchKey(name), 'numeric']));
  if (hasClasses(study)) uses.set(matchKey(outcomeOf(study)), 'categorical');
  for (const name of [study.cluster ?? [], study.strata ?? []].flat())
    uses.set(matchKey(name), 'categorical');
  if (!withTarget) for (const name of [study.target, outcomeOf(study)]) uses.delete(matchKey(name));
  for (const feature of study.features) uses.set(matchKey(feature.name), useOf(feature));
  for (const name of inputsBehind(study, study.inline ?? []))
    if (!uses.has(matchKey(name))) uses.set(matchKey(name), 'numeric');
  return gatherRemarks(columns, ({ name }) => uses.get(matchKey(name)));
}
