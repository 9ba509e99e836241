// What must be counted: each set of rows that a total is taken over, and each column of numbers that enters one.
import { cellIn } from '#shared/data/sparse.ts';
import { cellsOf, type Cells } from '#shared/design/cells.ts';
import { responsesOf, type Encoding } from '#shared/design/encoding.ts';
import type { Portion, Sample } from '#shared/design/sample.ts';
import type { TermGroup } from '#shared/design/term-groups.ts';
import type { Binding } from '#shared/study/bind.ts';
import { isOpen } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import { allRows } from '#shared/study/levels.ts';
import { imputes } from '#shared/study/options.ts';
import { isRobust, isUnpenalised, type Study } from '#shared/study/study.ts';
import type { Series } from './tally.ts';
import { outcomeOf } from '#shared/study/outcome.ts';

export interface Group {
  kind: 'fitted' | 'held out' | 'fold' | 'heavy' | 'outcome' | 'observed';
  part: Portion;
  /** Within the part. */
  rows: Int32Array;
}

export interface Counted extends Series {
  /** The file's columns that it is made from. */
  columns: string[];
  /** Where in the formula its rows stand apart, if it is no finished term. */
  detail?: string;
  /** Of a condition, or what is computed from one: those of less depth are counted first. */
  depth?: number;
  /** Of a term that can be counted only once a spline's knots are placed. */
  awaitsKnots?: boolean;
}

/** Tests for what is counted at each stage. Conditions go first, from the inside out: the count of `(id == 7) * (sbp > 140)` is itself an answer. */
export function byDepth(all: readonly Counted[]): ((counted: Counted) => boolean)[] {
  const deepest = all.reduce((most, { depth = 0 }) => Math.max(most, depth), 0);
  return Array.from(
    { length: deepest + 1 },
    (_, stage) =>
      ({ depth }) =>
        (depth || deepest + 1) === stage + 1,
  );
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

/**
 * Robust errors sum the rows by their squared residuals, in which a level's only event outweighs all its other rows.
 * So the terms are counted in each class too, or among the rows whose numeric target is not 0.
 */
export function outcomeGroups(study: Study, { encoding, fitted }: Sample): Group[] {
  if (!isRobust(study) || !isUnpenalised(study)) return [];
  const { count, response } = fitted.rows;
  const tests = classCodes(encoding)?.map((code) => (row: number) => response[row] === code) ?? [
    (row: number) => response[row] !== 0,
  ];
  return tests.map((isIn) => ({ kind: 'outcome', part: fitted, rows: allRows(count).filter(isIn) }));
}

/** By feature, the fitted rows that have it: those of its imputation model. */
export function observedGroups(study: Study, { features, usable }: Binding, { fitted }: Sample): Group[] {
  return (imputes(study) ? features : []).map((bound) => ({
    kind: 'observed',
    part: fitted,
    rows: allRows(usable.length).filter((at) =>
      bound.type === 'numeric' ? !Number.isNaN(bound.values[usable[at]]) : bound.codes[at] >= 0,
    ),
  }));
}

export const classCodes = ({ classNames, classes }: Encoding): number[] | undefined =>
  classNames?.map((_, code) => code) ?? (classes && [0, 1]);

export function categoriesIn(binding: Binding, encoding: Encoding): Category[] {
  const cells = cellsOf(binding, encoding, allRows(binding.usable.length));
  return encoding.features.flatMap((feature, i) =>
    feature.type === 'categorical'
      ? { column: feature.name, levels: feature.levels, codes: cells.levels(i) }
      : [],
  );
}

/** The target, if each of its classes has totals of its own. */
export function targetCategory(binding: Binding, encoding: Encoding): Category[] {
  if (!encoding.classNames) return [];
  const codes = Int32Array.from(responsesOf(binding, encoding));
  return [{ column: binding.target.name, levels: encoding.classNames, codes }];
}

/** The values by which a number is commonly coded as a category. */
const CODES = [0, 1, 2];

/**
 * The rows of each cell of an interaction, as cells present. Its terms and the main effects combine to any of them,
 * such as the women at the reference level. A number marks a cell off by differing from a code.
 */
function cellsIn({ parts, columns }: TermGroup, cells: Cells): Counted[] {
  const sides = parts.map(({ variable, feature, names, firstLevel }): ((row: number) => boolean)[] => {
    if (variable.kind === 'spline') return [() => true];
    if (firstLevel === undefined) {
      const valueAt = cells.valuesOf(variable);
      return CODES.map((code) => (row) => valueAt(row) !== code);
    }
    const levels = cells.levels(feature);
    return Array.from({ length: firstLevel + names.length }, (_, level) => (row) => levels[row] === level);
  });
  return sides
    .reduce((sofar, tests) =>
      tests.flatMap((test) => sofar.map((earlier) => (row: number) => earlier(row) && test(row))),
    )
    .map((isIn) => ({ columns, at: (row) => (isIn(row) ? 1 : NaN) }));
}

/** A class, since a table may have thousands of terms, and a closure for each is several times as slow to call. */
class Term implements Counted {
  constructor(
    readonly columns: string[],
    readonly awaitsKnots: boolean,
    private readonly values: Float64Array,
    private readonly stride: number,
    private readonly place: number,
  ) {}

  at(row: number): number {
    return this.values[row * this.stride + this.place];
  }

  runOf(value: number, rows: Int32Array, from: number): number {
    const { values, stride, place } = this;
    let to = from;
    while (to < rows.length && values[rows[to] * stride + place] === value) to++;
    return to - from;
  }
}

/** Every term, then what the terms imply but do not hold: first levels, and the cells of interactions. */
export function termsIn(
  binding: Binding,
  encoding: Encoding,
  categories: readonly Category[],
  { positions, rows }: Portion,
): Counted[] {
  const { groups } = encoding;
  const cells = cellsOf(binding, encoding, positions);
  return [
    ...groups.flatMap(({ names, columns, first, parts }) => {
      const awaitsKnots = parts.some(({ variable }) => 'request' in variable && isOpen(variable));
      return names.map((_, k): Counted => {
        const cells = rows.cellsOf?.(first + k);
        return cells
          ? { columns, cells, at: (row) => cellIn(cells, row) }
          : new Term(columns, awaitsKnots, rows.values, rows.stride, first + k);
      });
    }),
    ...categories.map(({ column, codes }): Counted => ({
      columns: [column],
      at: (row) => Number(codes[positions[row]] === 0),
    })),
    ...groups.flatMap((group) =>
      group.parts.length > 1 && group.names.length > 0 ? cellsIn(group, cells) : [],
    ),
  ];
}

/** Those, then the target or its classes, the offset and the weight. */
export function countedIn(
  study: Study,
  binding: Binding,
  encoding: Encoding,
  categories: readonly Category[],
  part: Portion,
): Counted[] {
  const { response, offset, weights } = part.rows;
  const targets = classCodes(encoding)?.map((code) => (row: number) => Number(response[row] === code)) ?? [
    (row: number) => response[row],
  ];
  const offsetColumns = [
    ...(study.exposure === null ? [] : [study.exposure]),
    ...formulaOf(study.formula, []).offsets.flatMap(({ columns }) => columns.map(({ name }) => name)),
  ];
  return [
    ...termsIn(binding, encoding, categories, part),
    ...targets.map((at) => ({ columns: [outcomeOf(study)], at })),
    ...(offsetColumns.length > 0 ? [{ columns: offsetColumns, at: (row: number) => offset[row] }] : []),
    // If few weights differ, so do the totals with and without weights by those rows alone.
    ...(study.weights && weights ? [{ columns: [study.weights], at: (row: number) => weights[row] }] : []),
  ];
}

/** This site's rows of each level, in a group. */
export function levelCounts({ levels, codes }: Category, { part, rows }: Group): Int32Array {
  const counts = new Int32Array(levels.length);
  for (const row of rows) counts[codes[part.positions[row]]] += 1;
  return counts;
}
