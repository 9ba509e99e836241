// The parts of a formula that group its rows and make no term. A study holds them as options.
import { FormulaError, parseSyntax, RANDOM_INTERCEPT, type Call, type Syntax } from './syntax.ts';
import { writeName } from './write.ts';

export interface Groupings {
  strata?: string[];
  cluster?: string | null;
  randomIntercept?: boolean;
}

export const isGrouping = (tree: Syntax): boolean =>
  tree.kind === 'call' && ['strata', 'cluster', RANDOM_INTERCEPT].includes(tree.name);

const columnsOf = (call: Call): string[] =>
  call.args.map(({ name, value }) => {
    if (name === undefined && value.kind === 'column') return value.name;
    throw new FormulaError(`${call.name} takes plain columns. Derive a column in a plan.`, value);
  });

/** `rest` has blanks in their place, so that a fault in it is found where it was typed. */
export function liftGroupings(text: string, nameOf?: (name: string) => string): Groupings & { rest: string } {
  const found: ReturnType<typeof liftGroupings> = { rest: text };
  function lift(call: Call, from: number, to: number, left = ''): void {
    const columns = columnsOf(call);
    if (call.name === 'cluster' && (found.cluster || columns.length > 1))
      throw new FormulaError('a model has one cluster column.', call);
    if (call.name === 'cluster') found.cluster = columns[0];
    else if (call.name === 'strata') found.strata = [...columns, ...(found.strata ?? [])];
    else found.randomIntercept = true;
    found.rest = found.rest.slice(0, from) + left.padEnd(to - from) + found.rest.slice(to);
  }
  let tree = parseSyntax(text, nameOf);
  if (tree.kind === 'operation' && tree.operator === '~') tree = tree.right;
  for (; tree.kind === 'operation' && '+-'.includes(tree.operator); tree = tree.left)
    if (tree.operator === '+' && isGrouping(tree.right)) lift(tree.right as Call, tree.left.to, tree.to);
  if (isGrouping(tree)) {
    const plus = /^\s*\+/.exec(found.rest.slice(tree.to));
    lift(tree as Call, tree.from, tree.to + (plus?.[0].length ?? 0), plus ? '' : '1');
  }
  return found;
}

/** To follow a formula's terms. */
export const writeGroupings = ({ strata = [], cluster, randomIntercept }: Groupings): string =>
  [
    strata.length > 0 && ` + strata(${strata.map(writeName).join(', ')})`,
    cluster && ` + cluster(${writeName(cluster)})`,
    randomIntercept && ` + ${RANDOM_INTERCEPT}`,
  ]
    .filter(Boolean)
    .join('');
