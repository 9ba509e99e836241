import { blockNames } from '#shared/design/blocks.ts';
import type { Design } from '#shared/design/design.ts';
import type { ClassConfusion } from '#shared/model/model.ts';
import { likeliest } from '#shared/optim/softmax-cost.ts';
import { isSmall } from '#shared/privacy/demands.ts';
import type { Study } from '#shared/study/study.ts';
import { predictorsOf } from './scores.ts';

/** This site's rows by true and then likeliest class, whatever their weights: the held-out rows, if the study has them. */
export function confusionCounts(study: Study, design: Design, w: Float64Array): Uint32Array {
  const classes = blockNames(design)?.length ?? 0;
  const counts = new Uint32Array(classes * classes);
  if (classes === 0) return counts;
  const rows = study.holdout > 0 ? design.heldOut : design.rows;
  const predictors = predictorsOf(study, rows, w);
  for (let i = 0; i < rows.count; i++)
    counts[rows.response[i] * classes + likeliest(predictors, i, classes)] += 1;
  return counts;
}

/** A small cell is hidden among the zeros of its line, and with the next smallest if the line's total would give it away. */
function suppressLine(line: number[], minimum: number): (number | null)[] {
  if (!line.some((count) => isSmall(count, minimum))) return line;
  const [, second] = line.toSorted((a, b) => a - b);
  return line.map((count) => (count < minimum || count <= second ? null : count));
}

export function classConfusionOf(
  study: Study,
  totals: Float64Array,
  minimum: number,
): ClassConfusion | undefined {
  if (!totals.some(Boolean)) return undefined;
  const classes = Math.sqrt(totals.length);
  return {
    of: study.holdout > 0 ? 'holdout' : 'training',
    counts: Array.from({ length: classes }, (_, k) =>
      suppressLine([...totals.subarray(k * classes, (k + 1) * classes)], minimum),
    ),
  };
}
