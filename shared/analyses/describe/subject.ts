// What one site brings to Table 1: the groups of its fitted rows, and each column's cells in them.
import type { Table } from '#shared/data/table.ts';
import { cellsOf } from '#shared/design/cells.ts';
import type { Sample } from '#shared/design/sample.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { write } from '#shared/formula/write.ts';
import { pick } from '#shared/optim/vectors.ts';
import type { Binding } from '#shared/study/bind.ts';
import { columnFinder } from '#shared/study/columns.ts';
import { formulaOf } from '#shared/study/formula.ts';
import { allRows, cellAt } from '#shared/study/levels.ts';
import { namedColumns, type Study } from '#shared/study/study.ts';
import { outcomeOf } from '#shared/study/outcome.ts';

/** Any division of the fitted rows. */
interface Grouping {
  groups: { label: string; rows: Int32Array }[];
  /** The group whose rows are events, if there is such a one. */
  eventGroup?: number;
}

/** Its cells go by fitted row. A category's are places among `levels`, and a missing number is NaN. */
export interface DescribedColumn {
  name: string;
  cells: Float64Array;
  levels?: string[];
  /** Among the rows read. */
  missing: number;
  /** Whether a missing cell drops its row. */
  drops: boolean;
  /** The groups are made of it, so it needs no lines of its own. */
  isGrouping?: boolean;
}

/** One site's side of the table. */
export interface Subject extends Grouping {
  columns: DescribedColumn[];
  read: number;
  used: number;
  heldOut?: number;
  hasWeights: boolean;
  /** The first column counts events. */
  countsEvents?: boolean;
}

export function subjectOf(study: Study, shard: Table, binding: Binding, sample: Sample): Subject {
  return {
    ...groupingOf(study, sample),
    columns: columnsOf(study, shard, binding, sample),
    read: shard.rows,
    used: sample.fitted.rows.count,
    heldOut: study.holdout > 0 ? sample.heldOut.rows.count : undefined,
    hasWeights: binding.weights !== null,
    countsEvents: FAMILIES[study.loss].takesExposure,
  };
}

function groupingOf(study: Study, { encoding: { classes, classNames }, fitted }: Sample): Grouping {
  const members = classes ? [classes.negative, classes.positive] : (classNames ?? []).map((name) => [name]);
  const { count, response } = fitted.rows;
  const groups = members.map((values, code) => ({
    label: `${outcomeOf(study)}: ${values.join(', ') || 'other'}`,
    rows: allRows(count).filter((row) => response[row] === code),
  }));
  return { groups, ...(classes && { eventGroup: 1 }) };
}

/** The target, the other columns that an option names, then the features: as in the file, whatever terms they make. */
function columnsOf(study: Study, shard: Table, binding: Binding, sample: Sample): DescribedColumn[] {
  const { encoding, fitted } = sample;
  const find = columnFinder(shard);
  const { tableRows, levels } = cellsOf(binding, encoding, fitted.positions);
  const missingIn = (name: string): number => {
    const column = find(name);
    let missing = 0;
    for (let row = 0; row < shard.rows; row++) if (cellAt(column, row) === undefined) missing++;
    return missing;
  };
  const numbers = (name: string): Float64Array => {
    const column = find(name);
    return column.type === 'numeric' ? pick(column.values, tableRows) : new Float64Array();
  };
  const { response } = formulaOf(study.formula, []);
  // Times are never described.
  const named = namedColumns(study).filter(([option]) => option !== 'target' && option !== 'event');
  return [
    {
      name: response?.kind === 'call' ? write(response) : outcomeOf(study),
      cells: fitted.rows.response.slice(0, fitted.rows.count),
      missing: missingIn(outcomeOf(study)),
      drops: true,
      isGrouping: (encoding.classes ?? encoding.classNames) !== undefined,
    },
    ...named.map(([, name]) => ({ name, cells: numbers(name), missing: missingIn(name), drops: true })),
    ...encoding.features.map(({ name, ...feature }, i) => ({
      name,
      missing: missingIn(name),
      ...(feature.type === 'numeric'
        ? { cells: numbers(name), drops: study.missing === 'drop' }
        : { cells: Float64Array.from(levels(i)), levels: feature.levels, drops: true }),
    })),
  ];
}
