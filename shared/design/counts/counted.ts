// What must be counted: each set of rows that a total is taken over, and each column of numbers that enters one.
import { levelKey } from '#shared/data/table.ts';
import { termNames, type Encoding } from '#shared/design/encoding.ts';
import type { Part, Sample } from '#shared/design/sample.ts';
import type { Binding } from '#shared/study/bind.ts';
import { allRows } from '#shared/study/levels.ts';
import type { Study } from '#shared/study/study.ts';
import type { Series } from './usual.ts';

export interface Group {
  kind: 'fitted' | 'held out' | 'fold';
  part: Part;
  /** Within the part. */
  rows: Int32Array;
}

export interface Counted extends Series {
  /** The file's columns that it is made from. */
  columns: string[];
}

/** A category with its agreed levels. */
export interface Category {
  column: string;
  levels: string[];
  /** For each usable row, the index of its level. */
  codes: Int32Array;
}

/** The rows outside a fold need no count: they are the other folds, and a union of safe sets is safe. */
export function groupsOf({ holdout }: Study, { fitted, heldOut, folds }: Sample): Group[] {
  const all = allRows(fitted.rows.count);
  const groups: Group[] = [{ kind: 'fitted', part: fitted, rows: all }];
  if (holdout > 0) groups.push({ kind: 'held out', part: heldOut, rows: allRows(heldOut.rows.count) });
  for (let fold = 0; folds && fold < folds.count; fold++)
    groups.push({ kind: 'fold', part: fitted, rows: all.filter((row) => folds.assigned[row] === fold) });
  return groups;
}

export function categoriesIn(binding: Binding, { features }: Encoding): Category[] {
  return features.flatMap((feature, i) => {
    const bound = binding.features[i];
    if (feature.type !== 'categorical' || bound.type !== 'categorical') return [];
    const agreed = new Map(feature.levels.map((level, index) => [levelKey(level), index]));
    const indices = bound.levels.map((level) => agreed.get(levelKey(level)) ?? 0);
    return { column: feature.name, levels: feature.levels, codes: bound.codes.map((code) => indices[code]) };
  });
}

const seriesOf = (column: string, values: ArrayLike<number>): Counted => ({
  columns: [column],
  values,
  first: 0,
  stride: 1,
});

/** Every term, then what the terms imply but do not hold: each first level, the target or its classes, the offset. */
export function countedIn(
  study: Study,
  { features, classes }: Encoding,
  categories: readonly Category[],
  { positions, rows }: Part,
): Counted[] {
  const { values, stride, response, offset } = rows;
  const sources = features.flatMap((feature) => termNames([feature]).map(() => [feature.name]));
  const targets = classes
    ? Object.keys(classes).map((_, code) => response.map((own) => Number(own === code)))
    : [response];
  return [
    ...sources.map((columns, first) => ({ columns, values, first, stride })),
    ...categories.map(({ column, codes }) =>
      seriesOf(
        column,
        positions.map((position) => Number(codes[position] === 0)),
      ),
    ),
    ...targets.map((target) => seriesOf(study.target, target)),
    ...(study.exposure === null ? [] : [seriesOf(study.exposure, offset)]),
  ];
}

/** This site's rows of each level, in a group. */
export function levelCounts({ levels, codes }: Category, { part, rows }: Group): Int32Array {
  const counts = new Int32Array(levels.length);
  for (const row of rows) counts[codes[part.positions[row]]] += 1;
  return counts;
}
