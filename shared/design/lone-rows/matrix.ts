// The columns that a site's sums are made from, each with the words for a row that it sets apart.
import type { Table } from '#shared/data/table.ts';
import { cellsOf } from '#shared/design/cells.ts';
import { categoriesIn, classCodes, groupsOf, observedGroups } from '#shared/design/counts/counted.ts';
import type { Sample } from '#shared/design/sample.ts';
import { stepsOf } from '#shared/design/steps.ts';
import type { Binding } from '#shared/study/bind.ts';
import { outcomeWords } from '#shared/study/outcome.ts';
import type { Study } from '#shared/study/study.ts';
import type { Column, LoneRow, Matrix } from './leverage.ts';

/** The lines of the file in each set that this study sums over. The fitted rows come first. */
export function setsOf(table: Table, study: Study, binding: Binding, sample: Sample): Uint32Array[] {
  const { usable } = binding;
  const partial = observedGroups(study, binding, sample).filter(({ rows }) => rows.length < usable.length);
  return [...groupsOf(study, sample), ...partial].map(({ part, rows }) =>
    new Uint32Array(rows.length).map((_, i) => table.lines[usable[part.positions[rows[i]]]]),
  );
}

/** Those, and the fitted rows that meet each condition: a later run's may differ from them by one. */
export function setsToRemember(table: Table, study: Study, binding: Binding, sample: Sample): Uint32Array[] {
  const sets = setsOf(table, study, binding, sample);
  const steps = stepsOf(study, binding, cellsOf(binding, sample.encoding, sample.fitted.positions));
  const met = steps.flatMap(({ isCondition, at }) =>
    isCondition ? [sets[0].filter((_, row) => at(row) === 1)] : [],
  );
  return [...sets, ...met];
}

export function valuesOf(
  study: Study,
  binding: Binding,
  { encoding, fitted }: Sample,
): (Column & { cause: string })[] {
  const { rows } = fitted;
  const { count, stride, response, offset } = rows;
  const made = (cause: string, at: (row: number) => number): Column & { cause: string } => ({
    cause,
    values: new Float64Array(count).map((_, row) => at(row)),
  });
  const outcome = `in the ${outcomeWords(study)}`;
  const steps = stepsOf(study, binding, cellsOf(binding, encoding, fitted.positions));
  return [
    ...(classCodes(encoding)?.map((code) => made(outcome, (row) => Number(response[row] === code))) ?? [
      { cause: outcome, values: response },
    ]),
    { cause: 'in the offset', values: offset },
    // The other terms imply a first level, but in a wide table they may lie in several blocks.
    ...categoriesIn(binding, encoding).map(({ column, levels, codes }) =>
      made(`in "${column}=${levels[0]}"`, (row) => Number(codes[fitted.positions[row]] === 0)),
    ),
    ...steps.flatMap(({ text, isCondition, isOperand, at }) =>
      isCondition || isOperand ? made(`in "${text}"`, at) : [],
    ),
    ...encoding.terms.map((term, first) => {
      const [cause, cells] = [`in "${term}"`, rows.cellsOf?.(first)];
      if (!cells) return { cause, values: rows.values, first, stride };
      return { cause, values: cells.values, ...(cells.rows.length < count && { rows: cells.rows }) };
    }),
  ];
}

/** A row for each line in any of the sets, this study's or earlier ones. */
export function matrixOf(
  values: readonly (Column & { cause: string })[],
  weights: Float64Array | undefined,
  own: readonly Uint32Array[],
  earlier: readonly Uint32Array[],
): Matrix & { lines: number[]; causeOf(lone: LoneRow): string } {
  const all = [...own, ...earlier];
  const highest = Math.max(...all.map((set) => set.reduce((most, line) => Math.max(most, line), 0)));
  const [rowAt, lines] = [new Int32Array(highest + 1).fill(-1), new Array<number>()];
  for (const set of all) for (const line of set) if (rowAt[line] < 0) rowAt[line] = lines.push(line) - 1;
  const sets = all.map((set) => {
    const isIn = new Uint8Array(lines.length);
    for (const line of set) isIn[rowAt[line]] = 1;
    return isIn;
  });
  const bySets =
    earlier.length > 0
      ? 'between these rows and those of an earlier run or analysis'
      : 'in a group that has sums of its own';
  return {
    rows: lines.length,
    sets,
    fitted: own[0].length,
    values,
    weights,
    lines,
    causeOf({ column = 0, isJoint }) {
      const cause = column < 0 ? 'by its weight' : values[column - sets.length]?.cause;
      return cause ? `${cause}${isJoint ? ' together with other columns' : ''}` : bySets;
    },
  };
}
