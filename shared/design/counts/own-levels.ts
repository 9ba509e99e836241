// A level that one site alone holds: the totals over its rows are that site's own, masks or not.
import { InputError, type Notice } from '#shared/errors.ts';
import { listed } from '#shared/wording.ts';
import type { Category } from './counted.ts';

/** Of two peers each has the other's sums anyway, and is told so before Ready. */
const FEWEST_PEERS = 3;

/**
 * What to tell this site if it alone holds a level, and its refusal if it will not go on.
 * @param held for each category, 1 for each level among this site's fitted rows
 * @param holders for each category, the sites that hold each level
 */
export function ownLevelsOf(
  categories: readonly Category[],
  held: readonly Int32Array[],
  holders: readonly Float64Array[],
  peers: number,
): { notice: Notice; refusal: InputError } | undefined {
  const own = categories.flatMap(({ column, levels }, i) =>
    levels.flatMap((level, at) => (held[i][at] && holders[i][at] === 1 ? { column, level } : [])),
  );
  if (own.length === 0 || peers < FEWEST_PEERS) return undefined;
  const columns = [...new Set(own.map(({ column }) => column))];
  const fact = `Your site alone holds ${listed(own.map(({ column, level }) => `${column}=${level}`))}. A run shows every peer how many such rows you have, and their sums, masks or not.`;
  return {
    notice: { message: fact },
    refusal: new InputError(
      `${fact} So you stopped it, and only counts were sent. The others can still infer that the level is yours. Recode it if it is another spelling, have the host leave the column out, or allow such levels.`,
      `It alone holds a level of ${listed(columns)}, so the totals would show its own sums. Leave that out, or ask it to allow such levels.`,
      [{ setting: 'ignore', columns }, { reading: 'recode' }],
    ),
  };
}
