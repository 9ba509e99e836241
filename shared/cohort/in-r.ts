// The cohort's steps as lines of R that work on a data frame `d`.
import { evaluate } from '#shared/formula/evaluate.ts';
import { comparedAsLevels } from '#shared/formula/in-r.ts';
import { columnsIn, nodesOf, type ColumnUse, type Syntax } from '#shared/formula/syntax.ts';
import { blankOf, OPEN, type Value } from '#shared/formula/values.ts';
import { write, writeText, type Rewrite } from '#shared/formula/write.ts';
import { NO_STEPS, type Cohort } from './cohort.ts';
import { cohortFunctions } from './functions.ts';
import { parserOf } from './parse.ts';

function writerOf(
  cohort: Cohort,
): (expression: string) => { tree: Syntax; code: string; type: Value['type'] } {
  const parse = parserOf(cohort);
  const values = new Map(cohort.types.map(({ name, type }) => [name, blankOf(type)]));
  const column = ({ name }: ColumnUse): Value => values.get(name) ?? OPEN;
  const valueOf = (tree: Syntax): Value => evaluate(tree, { cohortFunctions, column });
  for (const { name, expression } of cohort.derive) values.set(name, valueOf(parse(expression)));
  const isText = (part: Syntax): boolean => valueOf(part).type === 'text';
  const rewrite: Rewrite = (part) => {
    if (part.kind === 'call' && part.name === 'cbind') return `proportions(${write(part)}, 1)[, 1]`;
    if (part.kind !== 'call' || part.name !== 'ifelse') return comparedAsLevels(part, rewrite, isText);
    // R's ifelse would take a factor's codes for its labels.
    const args = part.args.map(({ name, value }) => {
      const code = write(value, rewrite);
      return (
        (name ? `${name} = ` : '') + (value.kind !== 'text' && isText(value) ? `as.character(${code})` : code)
      );
    });
    return `ifelse(${args.join(', ')})`;
  };
  return (expression) => {
    const tree = parse(expression);
    return { tree, code: write(tree, rewrite), type: valueOf(tree).type };
  };
}

// A derived condition is a number in R too, which `subset` does not take.
const subsetOf = ({ tree, code }: { tree: Syntax; code: string }): string =>
  `d <- subset(d, ${tree.kind === 'operation' || tree.kind === 'sign' ? code : `as.logical(${code})`})`;

/** The line that keeps the rows for which a `where` holds. Its cohort supplies the columns' spellings and types. */
export const conditionInR = (expression: string, cohort: Cohort = NO_STEPS): string =>
  subsetOf(writerOf(cohort)(expression));

/** Of two dates, R makes a time span, which no model takes. */
const isDifference = (tree: Syntax): boolean =>
  tree.kind !== 'call' || tree.name === 'difftime'
    ? nodesOf(tree).some(
        (node) =>
          (node.kind === 'operation' &&
            node.operator === '-' &&
            [node.left, node.right].every((side) => columnsIn(side).length > 0)) ||
          (node.kind === 'call' && node.name === 'difftime'),
      )
    : false;

export function cohortInR(cohort: Cohort): string[] {
  const inR = writerOf(cohort);
  const derived = cohort.derive.map(({ name, expression }) => {
    const { tree, code, type } = inR(expression);
    return `d[[${writeText(name)}]] <- with(d, ${type === 'condition' || isDifference(tree) ? `as.numeric(${code})` : code})`;
  });
  return [...derived, ...cohort.include.map((expression) => subsetOf(inR(expression)))];
}
