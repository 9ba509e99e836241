import { MAX_DESCRIBED, type Described, type Description } from '#shared/model/description.ts';
import { countsShare, shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { pick, total } from '#shared/optim/vectors.ts';
import { isSmall, USUAL_MINIMUM } from '#shared/privacy/demands.ts';
import { allRows } from '#shared/study/levels.ts';
import type { DescribedColumn, Subject } from './subject.ts';
import { differenceOfMeans, differenceOfShares } from './differences.ts';
import { fewValuesIn, summarise } from './numbers.ts';
import { suppressFlow, suppressLevels } from './suppress.ts';
import { TABLE_ONE_COUNTS, TABLE_ONE_MOMENTS } from './releases.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';

/** A numeric column with a few of these values, such as 0 and 1, is counted as a category. NaN awaits the mean. */
const CODES = [-1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, NaN];
export const MISSING = '(missing)';
const CODE_NAMES = CODES.map((code) => (Number.isNaN(code) ? MISSING : String(code)));

/**
 * Table 1, from masked sums: the sizes of the groups, then the rows of each level, then the numeric columns.
 * @param minCount that of the run. Unless the rows are public, no less than the usual one applies.
 */
export async function describe(gate: Gate, own: Subject, minCount: number | null): Promise<Description> {
  const minimum = minCount === 0 ? 0 : Math.max(minCount ?? 0, USUAL_MINIMUM);
  const listed = own.columns.filter(({ isGrouping }) => !isGrouping);
  const columns = listed.slice(0, MAX_DESCRIBED);
  const values = columns.map(({ cells, levels }) => (levels ? undefined : fewValuesIn(cells)));
  const [[read, used, heldOut], sizes, gaps, manyValued, uncoded] = await gate.sum(
    TABLE_ONE_COUNTS,
    [
      [own.read, own.used, own.heldOut ?? 0],
      own.groups.map(({ rows }) => rows.length),
      own.columns.map(({ missing }) => missing),
      values.map((few) => Number(!few)),
      values.map((few) => Number(!few || [...few.keys()].some((value) => !CODES.includes(value)))),
    ].map(countsShare),
  );

  // One group's size would follow from the others', so a small one hides the whole split.
  const isSplit = !sizes.some((size) => isSmall(size, minimum));
  const groups = isSplit ? own.groups : [];
  const sets = [allRows(own.used), ...groups.map(({ rows }) => rows)];
  const counted = columns.filter(({ levels }, j) => levels ?? uncoded[j] === 0);
  const measured = columns.flatMap((column, j) =>
    counted.includes(column) ? [] : { ...column, hasFewValues: manyValued[j] === 0 },
  );
  const tables = await countLevels(gate, counted, groups.length > 0 ? sets.slice(1) : sets);
  const summaries = await summarise(gate, measured, sets, minimum, own.weights);

  const { rows, missing } = suppressFlow(
    {
      read,
      used,
      heldOut: own.heldOut === undefined ? undefined : heldOut,
      gaps: own.columns.map(({ drops }, j) => ({ cells: gaps[j], drops })),
    },
    minimum,
  );
  const variables = columns.map((column): Described => {
    const common = { name: column.name, missing: missing[own.columns.indexOf(column)] };
    if (counted.includes(column)) return categoryOf(common, column, tables.shift()!, sets.length, minimum);
    const [overall, ...byGroup] = summaries.shift()!;
    const difference = byGroup.every((each) => each !== null) && differenceOfMeans(byGroup);
    return { ...common, type: 'numeric', summaries: [overall, ...byGroup], ...difference };
  });
  if (own.weights) await weighLevels(gate, variables, columns, sets, own.weights);
  if (own.eventGroup !== undefined) rows.events = isSplit ? sizes[own.eventGroup] : null;
  else if (own.countsEvents) rows.events = sumOf(variables[0], used);
  return {
    minimum,
    rows,
    ...(own.hasWeights && { hasWeights: true }),
    groups: isSplit ? groups.map(({ label }, group) => ({ label, rows: sizes[group] })) : null,
    variables,
    omitted: listed.length - columns.length,
  };
}

const placesOf = ({ cells, levels }: Pick<DescribedColumn, 'cells' | 'levels'>): Float64Array =>
  levels ? cells : cells.map((cell) => CODES.findIndex((code) => Object.is(code, cell + 0)));

/** Gives each count that the table prints its share of the weight. The weight of a withheld count is not summed. */
async function weighLevels(
  gate: Gate,
  variables: Described[],
  columns: readonly DescribedColumn[],
  sets: readonly Int32Array[],
  weights: Float64Array,
): Promise<void> {
  const categories = variables.flatMap((variable, j) =>
    variable.type === 'categorical' ? { variable, column: columns[j] } : [],
  );
  if (categories.length === 0) return;
  const own = categories.map(({ variable, column }) => {
    const [names, places] = [column.levels ?? CODE_NAMES, placesOf(column)];
    const masses = names.map(() => sets.map(() => 0));
    sets.forEach((rows, set) => rows.forEach((row) => (masses[places[row]][set] += weights[row])));
    return variable.levels.flatMap(({ level, counts }) =>
      counts.map((count, set) => (count === null ? 0 : masses[names.indexOf(level)][set])),
    );
  });
  const whole = sets.map((rows) => total(pick(weights, rows)));
  const [wholes, ...totals] = await gate.sum(
    TABLE_ONE_MOMENTS,
    [whole, ...own].map((values) => shareOf(gate, values, WIDE)),
  );
  categories.forEach(({ variable }, j) => {
    const masses = variable.levels.map((_, at) => [
      ...totals[j].subarray(at * sets.length, (at + 1) * sets.length),
    ]);
    variable.levels.forEach(
      (level, at) =>
        (level.shares = level.counts.map((count, set) =>
          count === null ? null : masses[at][set] / (wholes[set] || 1),
        )),
    );
    if (variable.difference !== undefined)
      Object.assign(variable, differenceOfShares(masses.map((each) => each.slice(1))));
  });
}

interface LevelCounts {
  level: string;
  cells: number[];
}

/** For each column, the levels that some row has, with their pooled rows in each set. */
async function countLevels(
  gate: Gate,
  columns: readonly DescribedColumn[],
  sets: readonly Int32Array[],
): Promise<LevelCounts[][]> {
  if (columns.length === 0) return [];
  const shares = columns.map(({ cells, levels }) => {
    const counts = new Uint32Array((levels ?? CODES).length * sets.length);
    const places = placesOf({ cells, levels });
    sets.forEach((rows, set) => rows.forEach((row) => (counts[places[row] * sets.length + set] += 1)));
    return countsShare(counts);
  });
  const totals = await gate.sum(TABLE_ONE_COUNTS, shares);
  return columns.map(({ levels = CODE_NAMES }, j) =>
    levels
      .map((level, at) => ({
        level,
        cells: [...totals[j].subarray(at * sets.length, (at + 1) * sets.length)],
      }))
      .filter(({ cells }) => total(cells) > 0),
  );
}

function categoryOf(
  { name, missing }: Pick<Described, 'name' | 'missing'>,
  { drops }: DescribedColumn,
  table: LevelCounts[],
  width: number,
  minimum: number,
): Described {
  const cells = table.map((level) => level.cells);
  const shown = suppressLevels(cells, minimum);
  const levels = table.map(({ level }, at) => ({ level, counts: shown[at].slice(0, width) }));
  // Cells that await the mean are a level too, whose hidden count must not stand beside it.
  const hidesGaps = !drops && table.at(-1)?.level === MISSING && shown.at(-1)?.[0] === null;
  return {
    name,
    missing: hidesGaps ? null : missing,
    type: 'categorical',
    levels,
    ...(!shown.flat().includes(null) && differenceOfShares(cells)),
  };
}

/** The sum of a numeric column, as far as the table shows it anyway. */
function sumOf(variable: Described, rows: number): number | null {
  const sum =
    variable.type === 'numeric'
      ? rows * (variable.summaries[0]?.mean ?? NaN)
      : total(variable.levels.map(({ level, counts }) => Number(level) * (counts[0] ?? NaN)));
  return Number.isNaN(sum) ? null : Number(sum.toPrecision(12));
}

export function withLabels(
  description: Description,
  labels: readonly { name: string; label?: string }[] = [],
): Description {
  const variables = description.variables.map((variable) => {
    const { label } = labels.find(({ name }) => name === variable.name) ?? {};
    return label ? { ...variable, label } : variable;
  });
  return { ...description, variables };
}
