// A LIBSVM file does not say how many columns there are, so a study of such files may leave that open.
import { matchKey } from '#shared/data/table.ts';
import { isIndex } from './columns.ts';
import { namedColumns, type Feature, type Study } from './study.ts';

/** The highest numbered column of a shard. */
export function highestIndex(names: readonly { name: string }[]): number {
  return names.reduce((most, { name }) => (isIndex(name) ? Math.max(most, Number(name)) : most), 0);
}

/** The study with numbered features up to the highest at any site. */
export function extendTo(study: Study, highest: number): Study {
  const own = highestIndex(study.features);
  if (highest <= own) return study;
  const names = Array.from({ length: Math.max(0, highest - own) }, (_, i) => String(own + i + 1));
  const reserved = namedColumns(study).map(([, column]) => matchKey(column));
  const added = names.filter((name) => !reserved.includes(name));
  return {
    ...study,
    features: [...study.features, ...added.map((name): Feature => ({ name, type: 'numeric' }))],
  };
}
