// The columns that a plan derived for a model, made again for the rows that it is to score.
import { applyCohort } from '#shared/cohort/apply.ts';
import { withInline } from '#shared/cohort/inline.ts';
import { columnsRead, derivationOf } from '#shared/cohort/parse.ts';
import type { Table } from '#shared/data/table.ts';
import { columnsNamed } from '#shared/study/columns.ts';
import { inputsBehind } from '#shared/study/formula.ts';
import { inputColumns } from '#shared/study/study.ts';
import type { Model } from './model.ts';

const inputsOf = ({ study, features }: Model): string[] =>
  inputsBehind(study, inputColumns({ ...study, features }));

/** What a file of raw columns needs to be scored. */
export const rawColumns = (model: Model): string[] =>
  model.cohort ? columnsRead(model.cohort, { columns: inputsOf(model) }) : inputsOf(model);

/** The table with those of the model's derived inputs that it lacks. */
export function withInputs(model: Model, table: Table): Table {
  const inline = model.study.inline?.filter((name) =>
    model.features.some((feature) => feature.name === name),
  );
  const { columns } = withInline(withPlanInputs(model, table), { inline });
  // A row with no value gets a note, and holds up no other.
  return {
    ...table,
    columns: columns.map((column) => (column.derivation ? { ...column, doubt: undefined } : column)),
  };
}

function withPlanInputs(model: Model, table: Table): Table {
  const { cohort } = model;
  if (!cohort) return table;
  const own = columnsNamed(table);
  const lacking = inputsOf(model).filter((name) => !own(name));
  const { columns } = applyCohort(table, derivationOf(cohort, lacking), model.privacy !== undefined).table;
  const added = columns.filter((column) => !own(column.name));
  return { ...table, columns: [...table.columns, ...added] };
}
