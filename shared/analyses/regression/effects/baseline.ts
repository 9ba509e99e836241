// A Cox model's cumulative hazard at chosen horizons, pooled over the sites on the grid of the survival curves.
import type { Lane } from '#shared/analyses/analysis.ts';
import { EVENT, intervalOf, pooledGrid, tally } from '#shared/analyses/survival/grid.ts';
import { responsesOf } from '#shared/design/encoding.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { rounded } from '#shared/model/format.ts';
import type { Model } from '#shared/model/model.ts';
import { predict } from '#shared/model/predict.ts';
import { countsShare, shareOf } from '#shared/network/shares.ts';
import { pick, total } from '#shared/optim/vectors.ts';
import { USUAL_MINIMUM } from '#shared/privacy/demands.ts';
import { bindShard } from '#shared/study/bind.ts';
import { BASELINE } from '../releases.ts';

/** A row is at risk for half of the interval in which it leaves. A horizon that the grid cannot hold is left out. */
export async function baselineOf(
  { gate, table, minimum }: Lane,
  model: Model,
): Promise<NonNullable<Model['baseline']>> {
  const [binding, { horizons = [] }] = [bindShard(table, model.study), model.study];
  const endings = { times: pick(binding.times!, binding.usable), kinds: responsesOf(binding, model) };
  const { edges } = await pooledGrid(gate, endings, horizons, minimum() ?? USUAL_MINIMUM);
  const own = new Float64Array(edges.length - 1);
  pick(predict(model, table).values, binding.usable).forEach(
    (risk, row) => (own[intervalOf(edges, endings, row)] += risk),
  );
  const [events, leaving] = await gate.sum(BASELINE, [
    countsShare(tally(edges, endings)[EVENT]),
    shareOf(gate, own, WIDE),
  ]);
  let hazard = 0;
  return edges.slice(1).flatMap((horizon, at) => {
    const staying = total(leaving.subarray(at + 1));
    hazard += events[at] && events[at] / (staying + leaving[at] / 2);
    return horizons.includes(horizon) && staying > 0 ? { horizon, cumulativeHazard: rounded(hazard) } : [];
  });
}
