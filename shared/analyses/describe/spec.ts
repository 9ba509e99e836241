import * as v from 'valibot';
import { parseOptions } from '#shared/analyses/options.ts';
import { matchKey, type Table } from '#shared/data/table.ts';
import { InputError, type Notice } from '#shared/errors.ts';
import { MAX_DESCRIBED } from '#shared/model/description.ts';
import { upTo } from '#shared/schemas.ts';
import { columnFinder } from '#shared/study/columns.ts';
import { name } from '#shared/study/option.ts';
import { OPTIONS } from '#shared/study/options.ts';
import { labelOf, reasonToLeaveOut, sightingsOf, typeOf } from '#shared/study/sightings.ts';

const names = v.pipe(
  v.array(name, 'must be a list of columns'),
  v.maxLength(MAX_DESCRIBED, `must list at most ${MAX_DESCRIBED}`),
);
const column = v.optional(v.nullable(name), null);

export const specSchema = v.pipe(
  v.object({
    /** Its levels are the table's groups. */
    by: column,
    columns: v.pipe(names, v.minLength(1, 'must list at least one column')),
    /** Those of the columns whose cells are levels. */
    categorical: v.optional(names, () => []),
    weights: column,
    /** From the host's statistical file. */
    labels: v.optional(upTo(MAX_DESCRIBED, v.object({ name, label: v.optional(name) }))),
    minCount: OPTIONS.minCount.schema,
  }),
  v.check(({ by, columns }) => {
    const all = [...columns, ...(by === null ? [] : [by])].map(matchKey);
    return new Set(all).size === all.length;
  }, 'A column is listed twice, or also makes the groups'),
);

export type TableOneSpec = v.InferOutput<typeof specSchema>;

const optionsSchema = v.object({
  by: column,
  columns: v.optional(names),
  categorical: v.optional(names, () => []),
  weights: column,
});
export const OPTION_NAMES = Object.keys(optionsSchema.entries);

/** By default it describes every other column that suits. */
export function draftSpec(
  input: unknown,
  tables: readonly Table[],
): { options: Omit<TableOneSpec, 'minCount'>; notices: Notice[] } {
  const given = parseOptions(optionsSchema, input);
  const seen = sightingsOf(tables);
  const nameOf = (asked: string): string =>
    (seen.get(matchKey(asked))?.[0].column ?? columnFinder(tables[0])(asked)).name;
  const [by, weights] = [given.by, given.weights].map((asked) => asked && nameOf(asked));
  const asked = given.categorical.map(nameOf);
  const notices: Notice[] = [];
  const suiting = (): string[] =>
    [...seen.values()].flatMap((sightings) => {
      const [{ column: first }] = sightings;
      if (first.name === by || first.name === weights) return [];
      const reason = !asked.includes(first.name) && reasonToLeaveOut(sightings);
      if (reason) notices.push({ message: `Left out "${first.name}": ${reason}.` });
      return reason ? [] : first.name;
    });
  const columns = given.columns?.map(nameOf) ?? suiting();
  const stray = asked.find((each) => each !== by && !columns.includes(each));
  if (stray) throw new InputError(`"${stray}" is declared categorical, but is not among the columns.`);
  const categorical = columns.filter(
    (each) => asked.includes(each) || typeOf(seen.get(matchKey(each)) ?? []) !== 'numeric',
  );
  const labels = columns
    .map((each) => ({ name: each, ...labelOf((seen.get(matchKey(each)) ?? []).map(({ column }) => column)) }))
    .filter(({ label }) => label);
  return { options: { by, columns, categorical, weights, ...(labels.length > 0 && { labels }) }, notices };
}
