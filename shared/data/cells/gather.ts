import { count } from '#shared/data/limits.ts';
import type { Remark } from '#shared/data/options.ts';
import type { Column, Use } from '#shared/data/table.ts';
import type { Remedy } from '#shared/errors.ts';

const MOST_NAMES = 5;
const MOST_REMEDIES = 10;
/** The cells that a remark quotes. Remarks that differ in nothing else are of one kind. */
const QUOTED = /"[^"]*"|(?<![\w.,])-?\d[\d.,]*-?(?= (?:is|are|and|has|lies) )/g;

function joined(items: string[], separator: string): string {
  const more = items.length - MOST_NAMES;
  return items.slice(0, MOST_NAMES).join(separator) + (more > 0 ? ` and ${count(more)} more` : '');
}

export const quoteAll = (names: string[]): string =>
  joined(
    names.map((name) => `"${name}"`),
    ', ',
  );

export type Remarked = Pick<Column, 'name' | 'type' | 'unsuitable' | 'remarks'>;

export const usualUse = ({ type, unsuitable }: Remarked): Use | undefined =>
  unsuitable ? undefined : type === 'numeric' ? type : 'categorical';

/** @param namesOf the columns that each message of one kind is about */
function oneLine(namesOf: Map<string, string[]>): string {
  const [[message, names], ...others] = namesOf;
  const subject = quoteAll(names);
  if (others.length === 0) return `${subject}: ${message}`;
  const cases = others.map(([other, columns]) => {
    const where = quoteAll(columns);
    return (other.match(QUOTED) ?? []).join(' and ') + (where === subject ? '' : ` in ${where}`);
  });
  const [likewise, quoted] = [joined(cases, '; '), message.match(QUOTED)!];
  return quoted.length === 1
    ? `${subject}: ${message.replace(QUOTED, (cell) => `${cell} (likewise ${likewise})`)}`
    : `${subject}: ${message.replace(/\. /, () => `, likewise ${likewise}. `)}`;
}

/** The remarks on the columns that are used, one notice for each kind. */
export function gatherRemarks<T extends Remarked>(
  columns: readonly T[],
  useOf: (column: T) => Use | undefined = usualUse,
): Remark[] {
  const kinds = new Map<string, { namesOf: Map<string, string[]>; remedies: Map<string, Remedy> }>();
  for (const column of columns) {
    const used = useOf(column);
    for (const { message, remedies = [], use = used } of column.remarks ?? []) {
      if (!used || use !== used) continue;
      const key = message.replace(QUOTED, '""');
      if (!kinds.has(key)) kinds.set(key, { namesOf: new Map(), remedies: new Map() });
      const kind = kinds.get(key)!;
      if (!kind.namesOf.has(message)) kind.namesOf.set(message, []);
      if (kind.namesOf.get(message)!.push(column.name) > MOST_NAMES) continue;
      for (const remedy of remedies) kind.remedies.set(JSON.stringify(remedy), remedy);
    }
  }
  return [...kinds.values()].map(({ namesOf, remedies }) => ({
    message: oneLine(namesOf),
    remedies: [...remedies.values()].slice(0, MOST_REMEDIES),
    columns: [...new Set([...namesOf.values()].flat())],
  }));
}
