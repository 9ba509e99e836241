// What follows a fit of times to an event: concordance, the test of proportional hazards, and this site's curves.
import type { Design } from '#shared/design/design.ts';
import { groupsOf } from '#shared/design/term-groups.ts';
import { rangeOf, WIDE } from '#shared/masking/fixed-point.ts';
import type { SurvivalCurve } from '../charts/survival.ts';
import { hazardsCaution, MAX_TESTED } from '../wording/hazards.ts';
import { shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { predictorsAt } from '#shared/optim/cost.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { isWithin } from '#shared/optim/vectors.ts';
import type { Study } from '#shared/study/study.ts';
import type { FitFindings } from '../report.ts';
import { concordanceOf, pairCounts } from './concordance.ts';
import { byStratum, type FollowUp } from './follow-up.ts';
import { hazardsTest } from './hazards-test.ts';
import { curvesByRisk } from './kaplan-meier.ts';
import { schoenfeldSums } from './schoenfeld.ts';
import { RISK_SETS } from '#shared/analyses/regression/releases.ts';

const followUpAt = (rows: Rows, w: Float64Array): ReturnType<typeof byStratum> =>
  byStratum(rows, predictorsAt(rows, w));

/** One masked sum, which holds no time. The curves stay here. */
export async function assessSurvival(
  gate: Gate,
  study: Study,
  design: Design,
  { w, live }: { w: Float64Array; live: Int32Array },
  { training, holdout, inference, warnings }: Partial<FitFindings> & Pick<FitFindings, 'warnings'>,
): Promise<{ findings: Partial<FitFindings>; curves: SurvivalCurve[] }> {
  const fitted = followUpAt(design.rows, w);
  const own = inference && live.length <= MAX_TESTED ? schoenfeldSums(fitted, design.rows, live) : undefined;
  const parts = own ? [own.score, ...own.information] : [];
  const range = rangeOf(WIDE, gate.seat.graph.size);
  const hasOverflow = !parts.every((part) => isWithin(part, range));
  // In units of the mean weight, so that the products of any weights fit.
  const unit = training?.weight ? training.weight / training.rows : 1;
  const pairsOf = (strata: FollowUp[]): number[] =>
    strata
      .map(pairCounts)
      .reduce<number[]>((sums, pairs) => sums.map((sum, k) => sum + pairs[k] / unit / unit), [0, 0, 0]);
  const [pairs, heldOutPairs, [overflows], score, ...information] = await gate.sum(
    RISK_SETS,
    [
      pairsOf(fitted),
      pairsOf(followUpAt(design.heldOut, w)),
      [Number(hasOverflow)],
      ...parts.map((part) => (hasOverflow ? part.fill(0) : part)),
    ].map((values) => shareOf(gate, values, WIDE)),
  );
  const test =
    own && overflows === 0 && hazardsTest({ score, information }, live, groupsOf(design.features, study));
  return {
    findings: {
      ...(training && { training: { ...training, ...concordanceOf(pairs) } }),
      ...(holdout && { holdout: { ...holdout, ...concordanceOf(heldOutPairs) } }),
      ...(test && { proportionalHazards: test, warnings: [...warnings, ...hazardsCaution(study, test)] }),
    },
    // Where a row is a stretch of someone's time, or risks are of one stratum, no curve is a group's survival.
    curves: study.entry || study.strata ? [] : curvesByRisk(fitted[0]),
  };
}
