// Under multiple imputation a site may lack a feature altogether.
import type { Column, Table } from '#shared/data/table.ts';
import type { Notice } from '#shared/errors.ts';
import { listed } from '#shared/wording.ts';
import { columnsNamed, isEmpty } from './columns.ts';
import { imputes } from './options.ts';
import type { Study } from './schema.ts';

export const imputedColumns = (study: Study): string[] =>
  imputes(study)
    ? study.features.map(({ name }) => name).filter((name) => !study.strata?.includes(name))
    : [];

/** The table with an empty column for each such feature. */
export function withAbsentFeatures(table: Table, study: Study): Table {
  const names = imputedColumns(study);
  const find = names.length > 0 ? columnsNamed(table) : undefined;
  const absent = names
    .filter((name) => !find?.(name))
    .map((name): Column => ({
      name,
      type: 'numeric',
      values: new Float64Array(table.rows).fill(NaN),
      strays: new Map(),
    }));
  return absent.length > 0 ? { ...table, columns: [...table.columns, ...absent] } : table;
}

/** A column under another name would else be imputed with no word. */
export function emptyFeatures(table: Table, study: Study): Notice[] {
  const find = columnsNamed(table);
  const empty = imputedColumns(study).filter((name) => table.rows > 0 && isEmpty(find(name)!));
  const message = `${table.name} has no value of ${listed(empty)}, so all will be imputed from the other sites’ rows. If a column has another name here, map it.`;
  return empty.length > 0 ? [{ message }] : [];
}
