// The minimum count for an analysis that sums plain series over one set of rows.
import type { Step } from '#shared/cohort/steps.ts';
import { InputError } from '#shared/errors.ts';
import { USUAL_MINIMUM } from '#shared/privacy/demands.ts';
import { ROW_COUNTS } from '#shared/release/declared/opening.ts';
import type { Gate } from '#shared/release/gate.ts';
import { allRows } from '#shared/study/levels.ts';
import { countedSteps } from './computed.ts';
import { byDepth, type Counted } from './counted.ts';
import { refusalWords, shortfallWarning, type Shortfall } from './shortfall.ts';
import { findRare } from './usual.ts';

/** Refuses, or with no minimum gives a warning, where a few rows stand apart in a series or a step. */
export async function countSeries(
  gate: Gate,
  { rows, steps }: { rows: Int32Array; steps: readonly Step[] },
  series: readonly Counted[],
  minimum: number | null,
): Promise<string[]> {
  if (minimum === 0) return [];
  const least = minimum ?? USUAL_MINIMUM;
  const found: Shortfall[] = [];
  const all = [...series, ...countedSteps(steps)];
  for (const isDue of byDepth(all)) {
    const due = all.filter(isDue);
    const isRare = due.length > 0 ? await findRare(gate, ROW_COUNTS, due, allRows(rows.length), least) : [];
    for (const { columns, detail } of due.filter((_, j) => isRare[j]))
      found.push({ kind: 'fitted', columns, detail });
    if (found.length > 0 && minimum !== null) throw new InputError(refusalWords(found, minimum));
  }
  return found.length > 0 ? [shortfallWarning(found, least)] : [];
}
