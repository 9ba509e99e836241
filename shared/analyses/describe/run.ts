// Table 1 as an analysis of its own. A row with a missing cell stays in for the other columns.
import type { Lane, Intake } from '#shared/analyses/analysis.ts';
import { completeRows, plainUse } from '#shared/analyses/use.ts';
import { levelKey, type Table } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import type { Description } from '#shared/model/description.ts';
import { pick } from '#shared/optim/vectors.ts';
import { LEVEL_NAMES } from '#shared/release/declared/opening.ts';
import { cellError, columnFinder, numbersOf, undoubted } from '#shared/study/columns.ts';
import { allRows, categoriesOf, cellAt, inOrder } from '#shared/study/levels.ts';
import { MAX_LEVELS, MAX_NAME_LENGTH } from '#shared/study/study.ts';
import { describe, MISSING, withLabels } from './describe.ts';
import type { TableOneSpec } from './spec.ts';
import { elsewhereOf, type DescribedColumn } from './subject.ts';

const MAX_GROUPS = 20;

export const needsOf = ({ by, weights }: TableOneSpec): string[] =>
  [by, weights].filter((name) => name !== null);
export const columnsOf = (spec: TableOneSpec): string[] => [...new Set([...needsOf(spec), ...spec.columns])];
const categoriesIn = ({ by, categorical }: TableOneSpec): string[] => [
  ...(by === null ? [] : [by]),
  ...categorical,
];

interface Cells extends Intake {
  categories: NonNullable<Intake['categories']>;
  numbers: Map<string, Float64Array>;
}

export function cellsOf(spec: TableOneSpec, table: Table): Cells {
  const findAny = columnFinder(table);
  const find = (name: string): ReturnType<typeof findAny> => undoubted(findAny(name));
  const weighing = spec.weights === null ? undefined : numbersOf(table, find(spec.weights));
  const rows = completeRows(table, needsOf(spec)).filter((row) => weighing?.values[row] !== 0);
  const negative = rows.find((row) => (weighing?.values[row] ?? 0) < 0);
  if (weighing && negative !== undefined)
    throw cellError(
      table,
      weighing,
      negative,
      weighing.values[negative],
      'is negative, and a weight must be 0 or more. Correct or remove the row.',
    );
  const categories = categoriesIn(spec).map((name) => ({
    name,
    type: 'categorical' as const,
    ...categoriesOf(undoubted(findAny(name), 'categorical'), rows),
  }));
  for (const { name, levels } of categories) {
    const most = name === spec.by ? MAX_GROUPS : MAX_LEVELS;
    if (levels.length <= most && levels.every(({ length }) => length <= MAX_NAME_LENGTH)) continue;
    const rule = `has too many or too long values for ${name === spec.by ? 'the groups of Table 1' : 'a category'} (at most ${most}). Group its values, as with cut.`;
    throw new InputError(`${table.name}: column "${name}" ${rule}`, `Its column "${name}" ${rule}`);
  }
  const measured = spec.columns.filter((name) => !spec.categorical.includes(name));
  const numbers = new Map(
    measured.map((name) => [
      name,
      pick(numbersOf(table, find(name), { setting: 'categorical', column: name }).values, rows),
    ]),
  );
  const grouping = categories.find(({ name }) => name === spec.by);
  const groups = grouping?.levels.map((_, code) =>
    allRows(rows.length).filter((place) => grouping.codes[place] === code),
  );
  return {
    ...plainUse(table, columnsOf(spec), rows),
    groups,
    weights: weighing && pick(weighing.values, rows),
    categories,
    numbers,
  };
}

export async function runTableOne(spec: TableOneSpec, lane: Lane): Promise<Description> {
  const { gate, table } = lane;
  const own = cellsOf(spec, table);
  const { rows, weights, categories, numbers } = own;
  const offered = categories.map(({ name, levels }) => ({ name, levels, release: LEVEL_NAMES }));
  const agreed = await gate.agreeOnLevels({ columns: offered });
  await lane.count(own, weights ? [{ columns: [spec.weights!], at: (place) => weights[place] }] : []);

  const lines = new Uint32Array(rows.length).map((_, place) => table.lines[rows[place]]);
  const columnOf = (name: string): DescribedColumn => {
    const [column, category] = [columnFinder(table)(name), categories.find((each) => each.name === name)];
    const missing = allRows(table.rows).filter((row) => cellAt(column, row) === undefined).length;
    const common = {
      name,
      missing,
      drops: needsOf(spec).includes(name),
      isGrouping: !spec.columns.includes(name),
    };
    if (!category)
      return {
        ...common,
        cells: numbers.get(name) ?? weights!,
        elsewhere: elsewhereOf(lines, lane.otherLines(name)),
      };
    const united = agreed.levels[offered.findIndex((each) => each.name === name)];
    const levels = inOrder(united, column.type === 'text' ? column.order : []);
    const places = category.levels.map((level) =>
      levels.findIndex((each) => levelKey(each) === levelKey(level)),
    );
    const cells = Float64Array.from(category.codes, (code) => places[code] ?? levels.length);
    return { ...common, levels: common.drops ? levels : [...levels, MISSING], cells };
  };
  const columns = columnsOf(spec).map(columnOf);
  const grouping = columns.find(({ name }) => name === spec.by);
  if (grouping?.levels && grouping.levels.length > MAX_GROUPS)
    throw new InputError(
      `"${spec.by}" has over ${MAX_GROUPS} values across the sites, too many for the groups of Table 1. Group them, as with cut.`,
    );
  const groups = (grouping?.levels ?? []).map((level, code) => ({
    label: `${spec.by}: ${level}`,
    rows: allRows(rows.length).filter((place) => grouping?.cells[place] === code),
  }));
  const description = await describe(
    gate,
    { groups, columns, weights, read: table.rows, used: rows.length },
    lane.minimum(),
  );
  return {
    ...withLabels(description, spec.labels),
    ...(spec.by !== null && { by: spec.by }),
    ...(spec.weights !== null && { weights: spec.weights }),
  };
}
