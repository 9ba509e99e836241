// The steps of a study's formula and derived columns, row by row: what the guards look at beside its finished terms.
import { definitionsBehind, scopeBehind, stepOf, stepsBehind, type Step } from '#shared/cohort/steps.ts';
import { subExpressionsOf } from '#shared/formula/parts.ts';
import { scopeOver, type CellsOf } from '#shared/formula/quantity.ts';
import { columnsIn } from '#shared/formula/syntax.ts';
import type { Binding } from '#shared/study/bind.ts';
import { computedIn } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import { usedColumns } from '#shared/study/review.ts';
import type { Study } from '#shared/study/study.ts';
import type { Cells } from './cells.ts';

/** The file's own columns behind some of a study's. */
export function columnsBehind({ derived }: Binding, uses: readonly { name: string }[]): string[] {
  const names = uses.map(({ name }) => name);
  const definitions = derived && definitionsBehind(derived, names);
  const read = [...(definitions?.values() ?? [])].flatMap(columnsIn).map(({ name }) => name);
  return [...new Set([...names, ...read])].filter((name) => !definitions?.has(name));
}

/** By the rows of `cells`. */
export function stepsOf(study: Study, binding: Binding, { read, tableRows }: Cells): Step[] {
  const formula = formulaOf(study.formula, []);
  const { response } = formula;
  const { derived, targetCells } = binding;
  const trees = [
    ...computedIn(formula).map(({ tree }) => tree),
    ...(response?.kind === 'call' ? [response] : []),
  ];
  const ordering = study.event ? [study.target, ...(study.entry ? [study.entry] : [])] : [];
  const summed = usedColumns(study).filter((name) => !ordering.includes(name));
  const parts = subExpressionsOf(trees, derived && definitionsBehind(derived, summed));
  const cells: CellsOf = (name) => (name === study.target && targetCells) || read(name);
  const [direct, behind] = [scopeOver(cells), derived && scopeBehind(derived)];
  const steps = parts.flatMap((part) => stepOf(part, part.isDirect ? direct : behind!));

  // No time is summed: only the order of the times counts, which a condition can bend for one row.
  const isNew = ({ text }: Step): boolean => !steps.some((step) => step.isCondition && step.text === text);
  if (derived && study.event)
    steps.push(...stepsBehind(derived, ordering).filter((step) => step.isCondition && isNew(step)));

  // A comparison with the pooled mean would mark the rows that it fills.
  const comparisons = parts.filter(
    ({ isDirect, isCondition, isKnot }) => isDirect && (isCondition || isKnot),
  );
  const compared = new Set(comparisons.flatMap(({ tree }) => columnsIn(tree).map(({ name }) => name)));
  for (const name of study.missing === 'drop' ? [] : compared) {
    const values = cells(name);
    if ('codes' in values) continue;
    const kind = { isColumn: false, isCondition: false, isKnot: false, isOperand: true, depth: 1 };
    const at = (row: number): number => Number(Number.isNaN(values[row]));
    steps.push({ text: `is.na(${name})`, columns: columnsBehind(binding, [{ name }]), ...kind, at });
  }
  return steps.map((step) => ({ ...step, at: (row) => step.at(tableRows[row]) }));
}
