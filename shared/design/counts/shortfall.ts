// Says which totals would rest on too few rows, and what the host can do about it.
import { InputError, type Remedy } from '#shared/errors.ts';
import type { Merge } from '#shared/study/merge.ts';
import type { Study } from '#shared/study/study.ts';
import { listed } from '#shared/wording.ts';
import type { Group } from './counted.ts';
import { outcomeOf } from '#shared/study/outcome.ts';

/** In one group: the columns with a few rows apart from the rest, or none if the group itself is too small. */
export interface Shortfall {
  /** `within`: among the fitted rows, where each is compared only with those of its own site. */
  kind: Group['kind'] | 'within';
  columns: string[];
  detail?: string;
}

const MOST_DETAILS = 3;

const PLACES: Record<Shortfall['kind'], { few: string; among: string }> = {
  fitted: { few: 'are fitted', among: '' },
  within: {
    few: 'are compared',
    among: ' from the rest of their own site: this model compares rows, and so counts them, within sites',
  },
  'held out': { few: 'are held out', among: ' among the held-out rows' },
  fold: { few: 'make up a fold', among: ' within a fold' },
  heavy: {
    few: 'carry nearly all the weight of a total',
    among: ' once rows of slight weight are set aside',
  },
  observed: {
    few: 'have a column that is to be imputed',
    among: ' among the rows from which a column is imputed',
  },
  outcome: {
    few: 'have one outcome',
    among: ' among the rows of one outcome, which robust errors single out',
  },
};

export const columnsOf = (shortfalls: readonly Shortfall[]): string[] => [
  ...new Set(shortfalls.flatMap(({ columns }) => columns)),
];

/** Quotes no cell. Each column is named once, with the widest group in which it falls short. */
function clausesOf(shortfalls: readonly Shortfall[], minimum: number): string {
  const named = new Set<string>();
  const clauses = Object.entries(PLACES).flatMap(([kind, { few, among }]) => {
    const here = shortfalls.filter((shortfall) => shortfall.kind === kind);
    const columns = columnsOf(here).filter((column) => !named.has(column));
    for (const column of columns) named.add(column);
    const details = [...new Set(here.flatMap(({ detail }) => detail ?? []))].slice(0, MOST_DETAILS);
    const where = details.length > 0 ? ` (${details.join('; ')})` : '';
    return [
      ...(here.some((shortfall) => shortfall.columns.length === 0) ? [few] : []),
      ...(columns.length > 0 ? [`stand apart in ${listed(columns)}${where}${among}`] : []),
    ];
  });
  return clauses.map((clause) => `fewer than ${minimum} rows ${clause}`).join('; ');
}

export const shortfallWarning = (shortfalls: readonly Shortfall[], minimum: number): string =>
  `Over all sites, ${clausesOf(shortfalls, minimum)}. The totals, and the model, can show those rows’ values. A minimum count would stop such a run.`;

/**
 * Joins the rarest levels until they are enough in every group. Nothing if that would leave a single level.
 * @param counts for each group, the pooled rows of each level
 */
export function levelsToMerge(
  levels: string[],
  counts: Float64Array[],
  minimum: number,
): string[] | undefined {
  const isShort = (chosen: number[]): boolean =>
    counts.some((group) => {
      const rows = chosen.reduce((sum, level) => sum + group[level], 0);
      return rows > 0 && rows < minimum;
    });
  const merged = [...levels.keys()].filter((level) => isShort([level]));
  const rest = [...levels.keys()]
    .filter((level) => !merged.includes(level))
    .sort((a, b) => counts[0][a] - counts[0][b]);
  while (isShort(merged) && rest.length > 0) merged.push(rest.shift()!);
  if (merged.length < 2 || rest.length === 0) return undefined;
  return levels.filter((_, level) => merged.includes(level));
}

export const refusalWords = (shortfalls: readonly Shortfall[], minimum: number, asker = ''): string =>
  `Over all sites, ${clausesOf(shortfalls, minimum)}, so the totals could show those rows’ values. The minimum count is ${minimum}${asker}, and only counts were sent.`;

export function refusalOf(
  study: Study,
  shortfalls: readonly Shortfall[],
  minimum: number,
  merges: Merge[],
): InputError {
  const features = new Set(study.features.map(({ name }) => name));
  const rare = columnsOf(shortfalls);
  const columns = rare.filter((column) => features.has(column));
  const unmerged = columns.filter((column) => !merges.some((merge) => merge.column === column));
  const isOnlyIn = (kind: Group['kind']): boolean => shortfalls.every((shortfall) => shortfall.kind === kind);
  const isSmall = (kind: Group['kind']): boolean =>
    shortfalls.some((shortfall) => shortfall.kind === kind && shortfall.columns.length === 0);
  const remedies: (Remedy | false)[] = [
    columns.length > 0 && columns.length < features.size && { setting: 'ignore', columns },
    shortfalls.some(({ detail }) => detail) && { setting: 'formula' },
    merges.length > 0 && { setting: 'merge', merges, columns: unmerged },
    (isOnlyIn('held out') || isSmall('held out')) && { setting: 'holdout', value: 0 },
    (isOnlyIn('fold') || isSmall('fold')) && { setting: 'crossValidation' },
    rare.includes(outcomeOf(study)) && {
      setting: study.positive.length > 0 ? 'positive' : study.event ? 'event' : 'target',
    },
    rare.some((column) => column === study.exposure) && { setting: 'exposure' },
    (isOnlyIn('heavy') || isSmall('heavy') || rare.some((column) => column === study.weights)) && {
      setting: 'weights',
    },
  ];
  const asker = minimum > (study.minCount ?? 0) ? ', which a peer asked for' : '';
  return InputError.remedied(
    refusalWords(shortfalls, minimum, asker),
    ...remedies.filter((remedy) => remedy !== false),
  );
}
