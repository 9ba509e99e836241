import type { Gate } from '#shared/release/gate.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import type { Binding } from '#shared/study/bind.ts';
import { openBases } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import type { Study } from '#shared/study/study.ts';
import { cellsOf } from './cells.ts';
import { encodeRows, responsesOf, writeTerms, type Encoding } from './encoding.ts';
import { agreeOnKnots, provisionalKnots } from './knots.ts';
import { drawFolds, drawHoldout } from './sampling.ts';

export interface Folds {
  count: number;
  /** By fitted row. */
  assigned: Int32Array;
}

/** Some of a site's usable rows, in the columns' own units. A missing number that awaits the pooled mean is NaN. */
export interface Portion {
  /** Among the usable rows. */
  positions: Int32Array;
  rows: Rows;
}

/** A shard, encoded and dealt out, as far as that takes no total. */
export interface Sample {
  encoding: Encoding;
  fitted: Portion;
  heldOut: Portion;
  folds?: Folds;
}

/** A row with a gap has no length yet. */
const asRead = (study: Study): Study =>
  study.missing === 'mean' ? { ...study, normalizeRows: false } : study;

/** It sends nothing, so open knots are provisional. */
export function sampleOf(
  study: Study,
  binding: Binding,
  agreed: Encoding,
  { self, graph }: { self: number; graph: { size: number } } = { self: 0, graph: { size: 1 } },
): Sample {
  const drawn = drawHoldout(responsesOf(binding, agreed), study.holdout, study.seed, self / graph.size);
  const encoding = { ...agreed, knots: provisionalKnots(study, cellsOf(binding, agreed, drawn.fitted)) };
  const [fitted, heldOut] = [drawn.fitted, drawn.heldOut].map((positions) => ({
    positions,
    rows: encodeRows(asRead(study), binding, encoding, positions),
  }));
  const kind = study.crossValidation?.folds;
  if (kind === undefined) return { encoding, fitted, heldOut };
  const folds =
    kind === 'sites'
      ? { count: graph.size, assigned: new Int32Array(fitted.rows.count).fill(self) }
      : { count: kind, assigned: drawFolds(fitted.rows.response, kind, study.seed, self) };
  return { encoding, fitted, heldOut, folds };
}

/** Places any open knots, and writes the sample's rows anew. Without such knots it is the same sample. */
export async function withPooledKnots(
  gate: Gate,
  study: Study,
  binding: Binding,
  sample: Sample,
  minCount: number,
): Promise<Sample> {
  if (openBases(formulaOf(study.formula, [])).length === 0) return sample;
  const { fitted, heldOut } = sample;
  const knots = await agreeOnKnots(
    gate,
    study,
    cellsOf(binding, sample.encoding, fitted.positions),
    minCount,
  );
  const encoding = { ...sample.encoding, knots };
  for (const { rows, positions } of [fitted, heldOut])
    writeTerms(rows, asRead(study), binding, encoding, positions);
  return { ...sample, encoding };
}
