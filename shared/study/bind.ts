import {
  matchKey,
  type Column,
  type NumericColumn,
  type Table,
  type TextColumn,
  type Use,
} from '#shared/data/table.ts';
import { sparseOf, storedValues } from '#shared/data/sparse.ts';
import { InputError, type Remedy } from '#shared/errors.ts';
import { FAMILIES, familyOf, MANY_CLASSES } from '#shared/families/index.ts';
import { counted, listed } from '#shared/wording.ts';
import { withComputed } from './bind-computed.ts';
import { cellError, columnFinder, isEmpty, numbersOf, undoubted, useOf } from './columns.ts';
import { allRows, categoriesOf, cellAt } from './levels.ts';
import { columnsRowByRow, spellingsIn, type UsedColumns } from './row-by-row.ts';
import { hasManyClasses, imputes, isOrdinal } from './options.ts';
import { checkEntries, clustersOf, groupCodes, orderOf } from './row-groups.ts';
import { mergedLevel, withMerges } from './merge.ts';
import { MAX_CLASSES, MAX_LEVELS, MAX_NAME_LENGTH, type Feature, type Study } from './study.ts';
import { outcomeOf } from './outcome.ts';

/** A used column. Numbers are indexed by the table's rows; codes by position among the usable rows. */
export type Bound = Pick<TextColumn, 'name' | 'order'> &
  (
    | { type: 'numeric'; values: Float64Array }
    | ({ type: 'categorical' } & Pick<TextColumn, 'levels' | 'codes'>)
  );

/** A shard as one study sees it. */
export interface Binding {
  /** The rows that have every cell the study needs. */
  usable: Int32Array;
  /** The column whose missing cells drop the most rows. */
  costliest: { column: string; rows: number } | null;
  features: Bound[];
  /** What the response is read from: the event column, if the study has one. */
  target: Bound;
  /** The study's target in that case, by the table's rows. */
  times?: Float64Array;
  entries?: Float64Array;
  /** Codes, by position among the usable rows. */
  strata?: Int32Array;
  clusters?: Int32Array;
  /** Where the formula computes the response: the target as the file has it. */
  targetCells?: Float64Array;
  exposure: Float64Array | null;
  weights: Float64Array | null;
  /** The complete rows of weight 0. They are not usable, so they count nowhere. */
  weightless: number;
  /** The table, if it has derived columns: the guards follow them back to the file's own. */
  derived?: Table;
}

/** Finds the study's columns in a shard and checks their cells. Nothing here leaves the peer. */
export function bindShard(table: Table, study: Study): Binding {
  const { target: kind, refuses } = familyOf(study);
  const isClass = kind === 'classes';
  const { target, exposure, features } = (study.privacy ? columnsRowByRow : checkedColumns)(table, study);

  const weights = study.weights ? numbersOf(table, undoubted(columnFinder(table)(study.weights))) : null;
  const times = study.event ? timesOf(table, study.target) : undefined;
  const entries = study.entry ? timesOf(table, study.entry) : undefined;
  const [strata, clusters] = [study.strata ?? [], study.cluster ? [study.cluster] : []].map((names) =>
    names.map((name) => undoubted(columnFinder(table)(name), 'categorical')),
  );
  const needed = features.filter(
    (_, i) => study.missing === 'drop' || (!imputes(study) && study.features[i].type !== 'numeric'),
  );
  const { usable: complete, costliest } = completeRows(table.rows, [
    target,
    ...(times ? [times] : []),
    ...(entries ? [entries] : []),
    ...strata,
    ...clusters,
    ...(exposure ? [exposure] : []),
    ...(weights ? [weights] : []),
    ...needed,
    ...(study.subgroups ?? []).map(columnFinder(table)),
  ]);
  const usable = weights ? complete.filter((row) => weights.values[row] !== 0) : complete;

  const bind = (name: string, column: Column, categorical: boolean): Bound => {
    if (column.type === 'numeric' && sparseOf(column) && !categorical) return column;
    if (column.type === 'numeric' && !categorical) return { name, type: 'numeric', values: column.values };
    const order =
      column.type === 'text'
        ? column.order?.map((level) => mergedLevel(level, name, study.merge))
        : undefined;
    if (study.privacy && column.type === 'text')
      return { name, type: 'categorical', ...spellingsIn(column, usable), order };
    const { levels, codes } = withMerges(categoriesOf(column, usable), name, study.merge);
    if (levels.length > MAX_LEVELS || levels.some((level) => level.length > MAX_NAME_LENGTH)) {
      const rule = `too many or too long values for a category (at most ${MAX_LEVELS}, of ${MAX_NAME_LENGTH} characters). Leave it out, or group its values.`;
      throw new InputError(`${table.name}: column "${name}" has ${rule}`, `Its column "${name}" has ${rule}`);
    }
    return { name, type: 'categorical', levels, codes, order };
  };
  const forbid = (column: Column, isBad: (value: number) => boolean, rule: string): void => {
    const row = column.type === 'numeric' ? usable.find((at) => isBad(column.values[at])) : undefined;
    if (row !== undefined) throw cellError(table, column, row, cellAt(column, row) ?? '', rule);
  };
  const response = withComputed(table, study, { target, features }, usable);
  if (refuses) forbid(times ?? response, refuses.test, refuses.why);
  if (entries && times) checkEntries(table, entries, times, usable);
  if (exposure)
    forbid(exposure, (e) => e <= 0, 'is not above 0, as an exposure must be. Correct or remove the row.');
  if (weights)
    forbid(weights, (w) => w < 0, 'is negative, and a weight must be 0 or more. Correct or remove the row.');
  if (isClass && target.type === 'numeric') numbersOf(table, target);
  if (hasManyClasses(study)) checkFewClasses(table, study, target, usable);
  else if (isClass && study.positive.length === 0) checkTwoClasses(table, study, target, usable);

  return {
    usable,
    costliest,
    features: study.features.map(({ name, type }, i) => bind(name, features[i], type !== 'numeric')),
    target: {
      ...bind(outcomeOf(study), response, isClass),
      ...(isOrdinal(study) && { order: orderOf(table, study, target, usable)?.slice() }),
    },
    ...(response !== target && target.type === 'numeric' && { targetCells: target.values }),
    ...(times && { times: times.values }),
    ...(entries && { entries: entries.values }),
    ...(strata.length > 0 && { strata: groupCodes(strata, usable) }),
    ...(study.cluster && { clusters: clustersOf(table, clusters[0], usable) }),
    exposure: exposure?.values ?? null,
    weights: weights?.values ?? null,
    weightless: complete.length - usable.length,
    ...(table.columns.some(({ derivation }) => derivation) && { derived: table }),
  };
}

function timesOf(table: Table, target: string): NumericColumn {
  const column = undoubted(columnFinder(table)(target));
  if (column.unsuitable === 'date') {
    const rule = `holds dates, and a time to an event is a number. Give the time from each row’s start, as in Surv(exit - entry, status).`;
    throw new InputError(`${table.name}: column "${target}" ${rule}`, `Its column "${target}" ${rule}`);
  }
  return numbersOf(table, column);
}

function checkedColumns(table: Table, study: Study): UsedColumns {
  const findAny = columnFinder(table);
  const find = (name: string, use?: Use): Column => undoubted(findAny(name), use);
  const isClass = FAMILIES[study.loss].target === 'classes';
  return {
    target: isClass ? find(outcomeOf(study), 'categorical') : numericTarget(table, find(study.target)),
    exposure: study.exposure === null ? null : numbersOf(table, find(study.exposure)),
    features: study.features.map((feature) => checked(table, feature, find(feature.name, useOf(feature)))),
  };
}

function numericTarget(table: Table, column: Column): NumericColumn {
  if (column.type === 'numeric' || column.levels.length > MAX_CLASSES) return numbersOf(table, column);
  return numbersOf(table, column, {
    setting: 'loss',
    value: column.levels.length > 2 ? MANY_CLASSES : 'logistic',
  });
}

function checked(table: Table, { name, type }: Feature, column: Column): Column {
  if (type === 'numeric') return numbersOf(table, column, { setting: 'categorical', column: column.name });
  if (type === 'text' && column.type === 'numeric' && !isEmpty(column)) {
    const advice =
      'but text at another site. Map its values to the same words, or declare the column categorical.';
    throw new InputError(
      `Column "${name}" holds numbers in ${table.name}, ${advice}`,
      `Column "${name}" holds numbers in its file, ${advice}`,
    );
  }
  return column;
}

function checkTwoClasses(table: Table, study: Study, target: Column, usable: Int32Array): void {
  const { levels } = categoriesOf(target, usable);
  if (levels.length <= 2) return;
  if (study.event) {
    const advice = 'Say which values count as an event. The others are then censored.';
    throw new InputError(
      `${table.name}: the event "${study.event}" has ${levels.length} values, ${listed(levels)}. ${advice}`,
      `The event "${study.event}" has more than two values in its file. ${advice}`,
      [{ setting: 'positive' }],
    );
  }
  const advice =
    'Logistic loss needs two: say which values count as positive, or choose another loss, such as multinomial.';
  throw new InputError(
    `${table.name}: the target "${study.target}" has ${levels.length} values, ${listed(levels)}. ${advice}`,
    `The target "${study.target}" has more than two values in its file. ${advice}`,
    [
      { setting: 'positive' },
      { setting: 'loss', ...(levels.length <= MAX_CLASSES && { value: MANY_CLASSES }) },
    ],
  );
}

function checkFewClasses(table: Table, study: Study, target: Column, usable: Int32Array): void {
  const { length } = categoriesOf(target, usable).levels;
  if (length <= MAX_CLASSES) return;
  const advice = `A model can have ${MAX_CLASSES} classes: group the values, or choose another loss.`;
  throw new InputError(
    `${table.name}: the target "${study.target}" has ${length} values. ${advice}`,
    `The target "${study.target}" has too many values in its file. ${advice}`,
    [{ setting: 'loss' }],
  );
}

function completeRows(count: number, columns: readonly Column[]): Pick<Binding, 'usable' | 'costliest'> {
  const dropped = new Uint8Array(count);
  let costliest: Binding['costliest'] = null;
  for (const column of columns) {
    const rows = markMissing(column, dropped);
    if (rows > (costliest?.rows ?? 0)) costliest = { column: column.name, rows };
  }
  return { usable: allRows(count).filter((row) => !dropped[row]), costliest };
}

function markMissing(column: Column, dropped: Uint8Array): number {
  let missing = 0;
  const drop = (row: number): void => {
    dropped[row] = 1;
    missing += 1;
  };
  // A loop for each kind of array: one for both is three times as slow.
  if (column.type === 'text') {
    for (let row = 0, { codes } = column; row < codes.length; row++) if (codes[row] < 0) drop(row);
  } else {
    const [values, rows] = [storedValues(column), sparseOf(column)?.rows];
    for (let at = 0; at < values.length; at++)
      if (Number.isNaN(values[at]) && !column.strays.has(at)) drop(rows ? rows[at] : at);
  }
  return missing;
}

export function noUsableRows(table: Table, { costliest, weightless, features }: Binding): InputError {
  if (weightless > 0) {
    const why = 'no usable rows: every complete row has a weight of 0.';
    return new InputError(`${table.name} has ${why}`, `Its file has ${why}`, [{ setting: 'weights' }]);
  }
  if (!costliest) return new InputError(`${table.name} has no rows.`, 'Its file has no rows.');
  const { type } = features.find(({ name }) => matchKey(name) === matchKey(costliest.column)) ?? {};
  const advice = !type
    ? 'Every row needs it: check how the file is read, or choose another column.'
    : `Leave that column out${type === 'numeric' ? ', or fill missing numbers with the mean' : ''}.`;
  const remedies: Remedy[] = type ? [{ setting: 'ignore', column: costliest.column }] : [];
  if (type === 'numeric') remedies.push({ setting: 'missing', value: 'mean' });
  if (type) remedies.push({ setting: 'missing', value: 'impute' });
  return new InputError(
    `${table.name} has no usable rows: column "${costliest.column}" is missing in ${costliest.rows} of ${counted(table.rows, 'row')}. ${advice}`,
    `Its file has no usable rows, mostly for lack of "${costliest.column}". ${advice}`,
    remedies,
  );
}
