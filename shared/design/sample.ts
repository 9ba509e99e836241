import type { Network } from '#shared/network/network.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import type { Binding } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';
import { cellsOf } from './cells.ts';
import { encodeRows, responsesOf, type Encoding } from './encoding.ts';
import { agreeOnKnots } from './knots.ts';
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

/** A shard, encoded and dealt out, as far as that takes no total but counts. */
export interface Sample {
  encoding: Encoding;
  fitted: Part;
  heldOut: Part;
  folds?: Folds;
}

export async function sampleOf(
  network: Network,
  study: Study,
  binding: Binding,
  agreed: Encoding,
  minCount = 0,
): Promise<Sample> {
  const { self, graph } = network.seat;
  const drawn = drawHoldout(responsesOf(binding, agreed), study.holdout, study.seed, self / graph.size);
  const knots = await agreeOnKnots(network, study, cellsOf(binding, agreed, drawn.fitted), minCount);
  const encoding = { ...agreed, knots };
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
