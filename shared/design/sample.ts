import type { Seat } from '#shared/network/link.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import type { Binding } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';
import { encodeRows, responsesOf, type Encoding } from './encoding.ts';
import { drawFolds, drawHoldout } from './sampling.ts';

export interface Folds {
  count: number;
  /** By fitted row. */
  assigned: Int32Array;
}

/** Some of a site's usable rows, in the columns' own units. A missing number that awaits the pooled mean is NaN. */
export interface Part {
  /** Among the usable rows. */
  positions: Int32Array;
  rows: Rows;
}

/** A shard, encoded and dealt out, as far as that takes no total. */
export interface Sample {
  encoding: Encoding;
  fitted: Part;
  heldOut: Part;
  folds?: Folds;
}

export function sampleOf({ self, graph }: Seat, study: Study, binding: Binding, encoding: Encoding): Sample {
  const drawn = drawHoldout(responsesOf(binding, encoding), study.holdout, study.seed, self / graph.size);
  // A row with a gap has no length yet.
  const asRead = study.missing === 'mean' ? { ...study, normalizeRows: false } : study;
  const [fitted, heldOut] = [drawn.fitted, drawn.heldOut].map((positions) => ({
    positions,
    rows: encodeRows(asRead, binding, encoding, positions),
  }));
  const kind = study.crossValidation?.folds;
  if (kind === undefined) return { encoding, fitted, heldOut };
  const folds =
    kind === 'sites'
      ? { count: graph.size, assigned: new Int32Array(fitted.rows.count).fill(self) }
      : { count: kind, assigned: drawFolds(fitted.rows.response, kind, study.seed, self) };
  return { encoding, fitted, heldOut, folds };
}
