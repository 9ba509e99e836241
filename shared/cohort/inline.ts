// The columns that a study computes for itself, as for Surv(exit - entry, status). They are derived as a plan's are.
import type { Table } from '#shared/data/table.ts';
import { evaluate } from '#shared/formula/evaluate.ts';
import { parseSyntax, quoting } from '#shared/formula/syntax.ts';
import { OPEN } from '#shared/formula/values.ts';
import { inlineUse } from '#shared/formula/variables.ts';
import { columnFinder } from '#shared/study/columns.ts';
import { inputsBehind } from '#shared/study/formula.ts';
import type { Study } from '#shared/study/study.ts';
import { NO_STEPS, type Cohort } from './cohort.ts';
import { withDerived } from './derive.ts';
import { cohortFunctions } from './functions.ts';

type Computing = Pick<Study, 'inline'>;

/** Refuses all that is wrong whatever the columns hold. */
export function checkInline({ inline = [] }: Computing): void {
  for (const text of inline)
    quoting(text, () => {
      const tree = parseSyntax(text, undefined, false);
      inlineUse(tree);
      evaluate(tree, { cohortFunctions, column: () => OPEN });
    });
}

export const inlineSteps = ({ inline = [] }: Computing): Cohort => ({
  ...NO_STEPS,
  derive: inline.map((name) => ({ name, expression: name })),
});

export function withInline(table: Table, study: Computing): Table {
  const { inline = [] } = study;
  if (inline.length === 0) return table;
  const inputs = inputsBehind(study, inline).map(columnFinder(table));
  const types = inputs.map(({ name, type }) => ({ name, type }));
  return inline.reduce(
    (sofar, name) =>
      quoting(name, () => withDerived(sofar, { ...inlineSteps({ inline: [name] }), types }, false)),
    table,
  );
}
