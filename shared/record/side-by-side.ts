// The models of one outcome in one table, as a paper sets crude beside adjusted.
import { counted, present } from '#shared/wording.ts';
import type { Grid } from './blocks.ts';
import type { Chapter, Effects } from './presenter.ts';

/** As many as a printed page holds. */
const MOST_MODELS = 4;
const MOST_TERMS = 60;

type Column = Pick<Chapter, 'name' | 'where'> & Effects;

function gridOf(models: readonly Column[], part: number, isApproximate: boolean): Grid {
  const [{ outcome, measure }] = models;
  const terms = [...new Set(models.flatMap((model) => [...model.terms.keys()]))];
  const row = (name: string, cell: (model: Column) => string | undefined): string[] => [
    name,
    ...models.map((model) => cell(model) ?? '–'),
  ];
  const hasIntervals = models.some((model) => [...model.terms.values()].some((cell) => cell.includes('(')));
  return {
    title: part > 1 ? `${outcome} (part ${part})` : outcome,
    rows: [
      row(`${measure}${hasIntervals ? ' (95% interval)' : ''}`, ({ name }) => name),
      ...terms.slice(0, MOST_TERMS).map((term) => row(term, (model) => model.terms.get(term))),
      row('Rows', ({ rows }) => `${isApproximate ? '≈ ' : ''}${rows.toLocaleString('en')}`),
      ...(models.some(({ events }) => events !== undefined)
        ? [row('Events', ({ events }) => events?.toLocaleString('en'))]
        : []),
    ],
    note: present([
      terms.length > 1 && 'Each estimate is adjusted for the other terms of its column.',
      ...models.map(({ name, where }) => where !== null && `"${name}" is of the rows where ${where}.`),
      !isApproximate &&
        new Set(models.flatMap(({ where, rows }) => (where === null ? rows : []))).size > 1 &&
        'Missing cells leave the models with different rows, so a difference may stem from the rows as well as from the terms.',
      ...models.map(({ name, caveat }) => caveat && `"${name}" ${caveat}.`),
      terms.length > MOST_TERMS && `Not listed: ${counted(terms.length - MOST_TERMS, 'further term')}.`,
    ]).join(' '),
  };
}

/** @param fewest the models that an outcome needs for a table */
export function sideBySide(chapters: readonly Chapter[], fewest: number, isApproximate: boolean): Grid[] {
  const byOutcome = new Map<string, Column[]>();
  for (const { name, where, outline } of chapters) {
    const effects = outline?.effects;
    if (!effects) continue;
    byOutcome.set(effects.outcome, [...(byOutcome.get(effects.outcome) ?? []), { name, where, ...effects }]);
  }
  return [...byOutcome.values()].flatMap((models) => {
    if (models.length < fewest) return [];
    const each = Math.ceil(models.length / Math.ceil(models.length / MOST_MODELS));
    return models.flatMap((_, at) =>
      at % each === 0 ? gridOf(models.slice(at, at + each), at / each + 1, isApproximate) : [],
    );
  });
}
