import type { Keyring } from '#shared/masking/identity.ts';
import { withFormat } from '#shared/model/file-format.ts';
import type { Model } from '#shared/model/model.ts';
import type { Demands } from '#shared/privacy/demands.ts';
import type { Handover } from '#shared/solvers/solver.ts';
import { withoutCodebook } from '#shared/study/codebook.ts';
import type { Study } from '#shared/study/study.ts';
import type { Design } from '#shared/design/design.ts';
import type { Seat } from '#shared/network/link.ts';
import type { Observer } from './events.ts';
import { blocksInOwnUnits } from '#shared/design/blocks.ts';
import { estimatesOf } from '#shared/model/estimates.ts';
import { isStratified } from '#shared/study/outcome.ts';
import type { LinkedGate } from '#shared/release/linked-gate.ts';
import type { ReleasedRows } from '#shared/release/row-sets.ts';
import { roundExposure } from '#shared/privacy/round-exposure.ts';

type Fitted = Pick<Design, 'terms' | 'features' | 'knots' | 'classes' | 'classNames' | 'scaling' | 'pooled'>;

/** How whoever runs an agent can steer it. */
export interface Supervision {
  /** Awaited before each round and Newton step. In lock step, to hold one agent is to hold all. */
  turn?: () => Promise<void> | undefined;
  /** Once this is true at any agent, diffusion leaves the rest to Newton steps. */
  isHurried?: () => boolean;
  /** Whoever holds all the shards can compare them better, so the agent keeps its own findings to itself. */
  seesAllShards?: boolean;
  /** In a room: what it signs its mask key with, and checks the others' against. */
  keyring?: Keyring;
  demands?: Demands;
  /** The sets of rows that its site has summed over before, of any file. */
  released?: readonly ReleasedRows[];
  /** The lone rows that its user has been shown, and for which it relies on the other sites as cover. */
  acceptedLines?: readonly number[];
}

/** An agent's dealings with the others in one epoch, and what they came to. */
export class Epoch {
  newtonSteps = 0;
  handover?: Handover;
  readonly seat: Seat;

  constructor(
    readonly gate: LinkedGate,
    readonly observe: Observer,
    readonly supervision: Supervision,
  ) {
    this.seat = gate.seat;
  }

  countNewtonStep(): void {
    this.observe({ type: 'newton', steps: ++this.newtonSteps });
  }

  /** The model file, to be made straight after a network sum, when all agents count the same exchanges. */
  modelOf(study: Study, fitted: Fitted, w: Float64Array, findings: Partial<Model>): Model {
    const { terms, features, knots, classes, scaling, pooled } = fitted;
    const blocks = blocksInOwnUnits(study, fitted, w);
    return withFormat({
      converged: true,
      rows: pooled.count,
      rounds: this.gate.round,
      newtonSteps: this.newtonSteps,
      ...(this.handover && { handover: this.handover }),
      exchanges: this.gate.exchanges,
      singleLinks: roundExposure(this.seat.graph).loneListeners,
      ...estimatesOf(study, fitted, blocks, findings.inference?.terms),
      ...(isStratified(study) && {
        meanPredictor: blocks[0].coefficients.reduce((sum, value, j) => sum + value * scaling.centres[j], 0),
      }),
      l1: study.l1,
      warnings: [],
      ...findings,
      sites: [...this.seat.names],
      study: withoutCodebook(study),
      features,
      ...(knots && { knots }),
      ...(classes && { classes }),
      spreads: [...pooled.spreads.subarray(0, terms.length)],
    });
  }
}
