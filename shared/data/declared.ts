// A table with columns and no rows, on which a coordinator writes a plan.
import * as v from 'valibot';
import { finite, textSchema, upTo } from '#shared/schemas.ts';
import { LIMITS } from './limits.ts';
import { lengthOf, storedValues } from './sparse.ts';
import { levelKey, matchKey, type Column, type Declaration, type Table } from './table.ts';

export type { Declaration };

const text = textSchema(1_000);

export const declaredSchema: v.GenericSchema<unknown, Declaration[]> = upTo(
  LIMITS.columns,
  v.object({
    name: text,
    type: v.optional(v.picklist(['numeric', 'binary', 'text', 'binary text'])),
    levels: v.optional(upTo(10_000, text)),
    range: v.optional(v.strictTuple([finite, finite])),
  }),
);

export const TYPE_WORDS = {
  unknown: 'not known',
  numeric: 'numbers',
  binary: 'two numbers, such as 0 and 1',
  text: 'words',
  'binary text': 'two words, such as no and yes',
};

export function declaredTable(name: string, declarations: readonly Declaration[]): Table {
  const columns = declarations.map((declared): Column =>
    declared.type?.endsWith('text')
      ? {
          name: declared.name,
          declared,
          type: 'text',
          levels: declared.levels ?? [],
          codes: new Int32Array(),
        }
      : { name: declared.name, declared, type: 'numeric', values: new Float64Array(), strays: new Map() },
  );
  return { name, rows: 0, columns, lines: new Uint32Array(), sparse: false };
}

export const isBinary = ({ declared, derivation }: Column): boolean =>
  Boolean(declared?.type?.startsWith('binary') || derivation?.isCondition);

/** A column with one value or none has no type to tell. */
function typeOf(column: Column): Declaration['type'] {
  if (column.type === 'text') return new Set(column.levels.map(levelKey)).size > 2 ? 'text' : 'binary text';
  const values = storedValues(column);
  const seen = new Set<number>(values.length < lengthOf(column) ? [0] : []);
  for (const value of values) if (!Number.isNaN(value) && seen.add(value).size > 2) return 'numeric';
  return seen.size === 2 ? 'binary' : undefined;
}

export type Tellable = Declaration & Pick<Column, 'formerNames'>;

/** What a site may tell a coordinator. It is the same whatever the plan, so that no plan can ask about a cell. */
export const declarationsOf = ({ columns }: Table): Tellable[] =>
  columns.flatMap((column) =>
    column.name && (!column.unsuitable || column.unsuitable === 'date')
      ? { name: column.name, type: typeOf(column), formerNames: column.formerNames }
      : [],
  );

/** Of several types for one column, the one that the others could be a part of. */
const WIDTHS: Declaration['type'][] = [undefined, 'binary', 'numeric', 'binary text', 'text'];

export function mergedDeclarations(lists: readonly (readonly Declaration[])[]): Declaration[] {
  const merged = new Map<string, Declaration>();
  for (const next of lists.flat()) {
    const known = merged.get(matchKey(next.name)) ?? next;
    const type = WIDTHS[Math.max(WIDTHS.indexOf(known.type), WIDTHS.indexOf(next.type))];
    merged.set(matchKey(next.name), { ...known, type });
  }
  return [...merged.values()];
}
