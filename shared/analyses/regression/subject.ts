// A regression's side of Table 1: its fitted rows by outcome, and the study's columns.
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
import type { Lane } from '#shared/analyses/analysis.ts';
import { elsewhereOf, type DescribedColumn, type Subject } from '#shared/analyses/describe/subject.ts';
import { responsesOf } from '#shared/design/encoding.ts';

export function subjectOf(
  study: Study,
  shard: Table,
  binding: Binding,
  sample: Sample,
  otherLines: Lane['otherLines'],
): Subject {
  // The design has centred the sample's own.
  const response = pick(responsesOf(binding, sample.encoding), sample.fitted.positions);
  const lines = Uint32Array.from(
    sample.fitted.positions,
    (position) => shard.lines[binding.usable[position]],
  );
  const columns = columnsOf(study, shard, binding, sample, response);
  return {
    ...groupingOf(study, sample, response),
    columns: columns.map((column) => ({ ...column, elsewhere: elsewhereOf(lines, otherLines(column.name)) })),
    read: shard.rows,
    used: sample.fitted.rows.count,
    heldOut: study.holdout > 0 ? sample.heldOut.rows.count : undefined,
    hasWeights: binding.weights !== null,
    countsEvents: FAMILIES[study.loss].takesExposure,
  };
}

function groupingOf(
  study: Study,
  { encoding: { classes, classNames } }: Sample,
  response: Float64Array,
): Pick<Subject, 'groups' | 'eventGroup'> {
  const members = classes ? [classes.negative, classes.positive] : (classNames ?? []).map((name) => [name]);
  const groups = members.map((values, code) => ({
    label: `${outcomeOf(study)}: ${values.join(', ') || 'other'}`,
    rows: allRows(response.length).filter((row) => response[row] === code),
  }));
  return { groups, ...(classes && { eventGroup: 1 }) };
}

/** The target, the other columns that an option names, then the features: as in the file, whatever terms they make. */
function columnsOf(
  study: Study,
  shard: Table,
  binding: Binding,
  sample: Sample,
  responses: Float64Array,
): DescribedColumn[] {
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
  // Times and clusters are never described.
  const named = namedColumns(study).filter(
    ([option]) => !['target', 'event', 'entry', 'cluster'].includes(option),
  );
  return [
    {
      name: response?.kind === 'call' ? write(response) : outcomeOf(study),
      cells: responses,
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
