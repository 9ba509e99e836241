import type { Variable } from '#shared/formula/variables.ts';
import type { Study } from './study.ts';
import { hasBaseline } from './outcome.ts';

/**
 * For each variable of each term that is a category or a condition: the first of its levels to have a term. It leaves out its first
 * level where the rest of its product is already in the model, as in R: so `a * b` has contrasts, and `a:b` alone a
 * term for each pair.
 */
export function firstLevels(
  terms: readonly Variable[][],
  isCategory: (column: string) => boolean,
  study: Pick<Study, 'formula' | 'intercept'> & Partial<Pick<Study, 'loss'>>,
): (0 | 1 | undefined)[][] {
  let lacksBaseline = Boolean(study.formula) && !hasBaseline(study);
  const hasLevels = (variable: Variable): boolean =>
    !('quantity' in variable) && isCategory(variable.columns[0].name);
  const hasCategory = terms.some((term) => term.some(hasLevels));
  return terms.map((term, position) =>
    term.map((variable) => {
      const isLogical = variable.kind === 'number' && variable.isLogical;
      if (!isLogical && !hasLevels(variable)) return undefined;
      const rest = term.filter((other) => other !== variable);
      const isSpanned =
        rest.length === 0 ||
        terms.some((earlier, at) => at < position && rest.every((other) => earlier.includes(other)));
      // Released models gave the missing baseline to their first category, which spans the same columns.
      if (isLogical && hasCategory) return isSpanned ? 1 : 0;
      const firstLevel = isSpanned && !lacksBaseline ? 1 : 0;
      lacksBaseline = false;
      return firstLevel;
    }),
  );
}
