import { levelKey, matchKey, type Column, type TextColumn } from '#shared/data/table.ts';
import type { Merge, Notice } from '#shared/errors.ts';
import { listed } from '#shared/wording.ts';
import { tallyOf } from './levels.ts';
import { MAX_NAME_LENGTH } from './option.ts';

export type { Merge };

type Categories = Pick<TextColumn, 'levels' | 'codes'>;

const NAMED = 3;

function mergedName(levels: readonly string[]): string {
  const name = levels.length > NAMED ? `${levels[0]} or ${levels.length - 1} others` : levels.join(' or ');
  return name.slice(0, MAX_NAME_LENGTH);
}

/** A column's categories after the study's merges. They apply in turn, so one may name the result of another. */
export function withMerges(
  categories: Categories,
  column: string,
  merges: readonly Merge[] = [],
): Categories {
  const own = merges.filter((merge) => matchKey(merge.column) === matchKey(column));
  if (own.length === 0) return categories;
  const renamed = own.reduce((names, { levels }) => {
    const keys = new Set(levels.map(levelKey));
    return names.map((name) => (keys.has(levelKey(name)) ? mergedName(levels) : name));
  }, categories.levels);
  const levels: string[] = [];
  const byKey = new Map<string, number>();
  const recoded = renamed.map((name) => {
    if (!byKey.has(levelKey(name))) byKey.set(levelKey(name), levels.push(name) - 1);
    return byKey.get(levelKey(name))!;
  });
  return { levels, codes: categories.codes.map((code) => (code < 0 ? code : recoded[code])) };
}

/** What a level is called after the study's merges. */
export const mergedLevel = (level: string, column: string, merges?: readonly Merge[]): string =>
  withMerges({ levels: [level], codes: new Int32Array() }, column, merges).levels[0];

/** A level to merge that no file holds is most likely misspelt. */
export function unseenMerges(
  merges: readonly Merge[] = [],
  columnsNamed: (name: string) => Column[],
): Notice[] {
  return merges.flatMap(({ column, levels }, at) => {
    const earlier = merges.slice(0, at).map((merge) => mergedName(merge.levels));
    const known = new Set([...tallyOf(columnsNamed(column)).keys(), ...earlier].map(levelKey));
    const unseen = levels.filter((level) => !known.has(levelKey(level)));
    return unseen.length > 0 ? { message: `No row here has ${listed(unseen)} in "${column}" to merge.` } : [];
  });
}
