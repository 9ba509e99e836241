import { withFormat } from '#shared/model/file-format.ts';
import type { Model } from '#shared/model/model.ts';
import type { Handover } from '#shared/solvers/solver.ts';
import { withoutCodebook } from '#shared/study/codebook.ts';
import { inputColumns, type Study } from '#shared/study/study.ts';
import type { Design } from '#shared/design/design.ts';
import { blocksInOwnUnits } from '#shared/design/blocks.ts';
import { estimatesOf } from '#shared/model/estimates.ts';
import { inputsBehind } from '#shared/study/formula.ts';
import { isStratified } from '#shared/study/outcome.ts';
import { roundExposure } from '#shared/privacy/round-exposure.ts';
import type { Lane } from '#shared/analyses/analysis.ts';
import type { Notice } from '#shared/errors.ts';
import { derivationOf } from '#shared/cohort/parse.ts';

export type Fitted = Pick<
  Design,
  'terms' | 'features' | 'knots' | 'classes' | 'classNames' | 'isOrdered' | 'scaling' | 'pooled'
>;

/** One regression's dealings with the other sites in one epoch, and what they came to. */
export class Fitting {
  newtonSteps = 0;
  /** Why diffusion last left off. Its model may then pass the test as it is, with no Newton step. */
  leftBecause?: Handover;
  private handover?: Handover;
  readonly gate: Lane['gate'];
  readonly table: Lane['table'];
  readonly observe: Lane['observe'];

  constructor(readonly lane: Lane) {
    ({ gate: this.gate, table: this.table, observe: this.observe } = lane);
  }

  /** Of how this site compares with the others, unless whoever runs it holds all the shards and can see for itself. */
  tell(notices: readonly Notice[]): void {
    if (!this.lane.supervision.seesAllShards)
      for (const notice of notices) this.observe({ type: 'notice', ...notice });
  }

  countNewtonStep(): void {
    this.handover = this.leftBecause;
    this.observe({ type: 'newton', steps: ++this.newtonSteps });
  }

  /** The model file, to be made straight after a network sum, when all agents count the same exchanges. */
  modelOf(study: Study, fitted: Fitted, w: Float64Array, findings: Partial<Model>): Model {
    const { terms, features, knots, classes, scaling, pooled } = fitted;
    const blocks = blocksInOwnUnits(study, fitted, w);
    const cohort = derivationOf(this.lane.cohort, inputsBehind(study, inputColumns(study)));
    return withFormat({
      converged: true,
      rows: pooled.count,
      rounds: this.gate.round,
      newtonSteps: this.newtonSteps,
      ...(this.handover && { handover: this.handover }),
      exchanges: this.gate.exchanges,
      singleLinks: roundExposure(this.gate.seat.graph).loneListeners,
      ...estimatesOf(study, fitted, blocks, findings.inference?.terms),
      ...(isStratified(study) && {
        meanPredictor: blocks[0].coefficients.reduce((sum, value, j) => sum + value * scaling.centres[j], 0),
      }),
      l1: study.l1,
      warnings: [],
      ...findings,
      sites: [...this.gate.seat.names],
      study: withoutCodebook(study),
      ...(cohort.derive.length > 0 && { cohort }),
      features,
      ...(knots && { knots }),
      ...(classes && { classes }),
      spreads: [...pooled.spreads.subarray(0, terms.length)],
    });
  }
}
