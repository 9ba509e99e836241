import { levelKey } from '#shared/data/table.ts';
import { listOf } from './evaluate.ts';
import type { Syntax } from './syntax.ts';
import { write, writeText, type Rewrite } from './write.ts';

/**
 * R compares text letter by letter, so both sides are brought to their keys first.
 * @param isText knows which other parts are text than those in quotes
 */
export function comparedAsLevels(
  tree: Syntax,
  inner: Rewrite,
  isText?: (part: Syntax) => boolean,
): string | undefined {
  if (tree.kind !== 'operation' || !['==', '!=', '%in%'].includes(tree.operator)) return undefined;
  const sides = [[tree.left], tree.operator === '%in%' ? listOf(tree.right) : [tree.right]];
  if (!sides.flat().some((part) => part.kind === 'text' || isText?.(part))) return undefined;
  const keyOf = (part: Syntax): string | false =>
    part.kind === 'text'
      ? levelKey(part.value)
      : part.kind === 'constant' && part.name !== 'NA' && levelKey(part.name);
  const hasTruth = sides.flat().some((part) => keyOf(part) === 'yes' || keyOf(part) === 'no');
  const keyed = (part: Syntax): string => {
    const key = keyOf(part);
    if (key !== false) return writeText(key);
    const lowered = `tolower(trimws(${write(part, inner)}))`;
    return hasTruth ? `sub("^true$", "yes", sub("^false$", "no", ${lowered}))` : lowered;
  };
  const [left, right] = sides.map((side) =>
    side.length > 1 ? `c(${side.map(keyed).join(', ')})` : keyed(side[0]),
  );
  return `${left} ${tree.operator} ${right}`;
}
