import type { Sample } from '#shared/design/sample.ts';
import { closedGate } from '#shared/release/gate.ts';
import type { Binding } from '#shared/study/bind.ts';
import { allRows } from '#shared/study/levels.ts';
import type { Study } from '#shared/study/study.ts';
import { categoriesIn, countedIn } from './counted.ts';
import { findRare } from './usual.ts';
import { outcomeOf } from '#shared/study/outcome.ts';
import { ROW_COUNTS } from '#shared/release/declared/opening.ts';

/** The terms whose estimate from this site's rows alone would rest on fewer than the minimum. Nothing is sent. */
export async function rareOwnTerms(
  study: Study,
  binding: Binding,
  { encoding, fitted }: Sample,
  minimum: number,
): Promise<Set<string>> {
  if (minimum <= 1) return new Set();
  const { terms, groups } = encoding;
  const counted = countedIn(study, binding, encoding, categoriesIn(binding, encoding), fitted);
  const isRare = await findRare(closedGate(), ROW_COUNTS, counted, allRows(fitted.rows.count), minimum);
  // After the terms come what several of them rest on: a first level, the cells of an interaction, the target.
  const shared = counted.filter((_, at) => at >= terms.length && isRare[at]).map(({ columns }) => columns);
  if (shared.some((columns) => columns.includes(outcomeOf(study)))) return new Set(terms);
  return new Set(
    groups.flatMap(({ names, columns, first }) =>
      names.filter(
        (_, k) => isRare[first + k] || shared.some((rare) => columns.some((column) => rare.includes(column))),
      ),
    ),
  );
}
