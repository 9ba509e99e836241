// Which cells are missing, and the guard on that: no imputation model may differ from another sum by a few rows.
import { observedGroups } from '#shared/design/counts/counted.ts';
import type { Sample } from '#shared/design/sample.ts';
import { InputError } from '#shared/errors.ts';
import { countsShare } from '#shared/network/shares.ts';
import { isSmall, USUAL_MINIMUM } from '#shared/privacy/demands.ts';
import type { Gate } from '#shared/release/gate.ts';
import type { Binding } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';
import { counted, listed, present } from '#shared/wording.ts';
import { GAP_COUNTS, IMPUTATION_MODELS } from './releases.ts';

const MAX_FEATURES = 200;

/** By feature. */
export interface Gaps {
  /** 1 for each of this site's rows that has it. */
  isObserved: Float64Array[];
  /** Over all sites. */
  missing: number[];
  warnings: string[];
}

export async function countGaps(
  gate: Gate,
  study: Study,
  binding: Binding,
  sample: Sample,
  minimum: number | null,
): Promise<Gaps> {
  const [names, rows] = [study.features.map(({ name }) => name), binding.usable.length];
  if (names.length > MAX_FEATURES)
    throw new InputError(`Multiple imputation takes at most ${MAX_FEATURES} columns.`);
  const groups = observedGroups(study, binding, sample).map((group) => group.rows);
  const isObserved = groups.map((observed) => {
    const marks = new Float64Array(rows);
    for (const row of observed) marks[row] = 1;
    return marks;
  });
  const least = minimum === 0 ? 0 : minimum && minimum > 1 ? minimum : USUAL_MINIMUM;
  const pairs = least > 0 ? names.flatMap((_, a) => names.slice(0, a).map((_, b) => [b, a])) : [];
  const rowsApart = ([a, b]: number[]): number => {
    let apart = 0;
    for (let row = 0; row < rows && apart < least; row++)
      apart += Number(isObserved[a][row] !== isObserved[b][row]);
    return apart;
  };
  const [missing, lacking, apart] = await gate.sum(
    GAP_COUNTS,
    [
      groups.map(({ length }) => rows - length),
      groups.map(({ length }) => Number(length === 0 && rows > 0)),
      pairs.map(rowsApart),
    ].map(countsShare),
  );
  const few = names.filter((_, j) => isSmall(missing[j], least));
  const near = pairs.find((pair, at) => isSmall(apart[at], least) && pair.every((j) => missing[j] >= least));
  const shown = present([
    few.length > 0 && `lack ${listed(few)}`,
    near && `have one of ${listed(near.map((j) => names[j]))} and lack the other`,
  ]).map((clause) => `fewer than ${least} rows ${clause}`);
  const danger = `Over all sites, ${shown.join('; ')}. The totals of the imputation models can show those rows’ values.`;
  if (shown.length > 0 && least === minimum)
    throw new InputError(
      `${danger} Only counts were sent. Leave out such a column, or in a plan include only rows that have it, as with !is.na(${few[0] ?? names[near![0]]}).`,
    );
  gate.pass(IMPUTATION_MODELS.guard);
  const borrowed = names.flatMap((name, j) =>
    lacking[j] > 0 ? `"${name}" at ${counted(lacking[j], 'site')}` : [],
  );
  return {
    isObserved,
    missing: [...missing],
    warnings: present([
      shown.length > 0 && `${danger} A minimum count would stop such a run.`,
      borrowed.length > 0 &&
        `Missing in every row: ${borrowed.join(', ')}. It is imputed there from the other sites’ rows, as if the sites were alike.`,
    ]),
  };
}
