import type { Keyring } from '#shared/masking/identity.ts';
import { withFormat } from '#shared/model/file-format.ts';
import type { Model } from '#shared/model/model.ts';
import type { Demands } from '#shared/privacy/demands.ts';
import type { Handover } from '#shared/solvers/solver.ts';
import { withoutCodebook } from '#shared/study/codebook.ts';
import type { Study } from '#shared/study/study.ts';
import { agree, type Proposal } from './agreement.ts';
import type { Design } from '#shared/design/design.ts';
import type { Seat } from '#shared/network/link.ts';
import type { Mailbox } from '#shared/network/mailbox.ts';
import { LinkedNetwork, type RoundNetwork } from '#shared/network/network.ts';
import type { Observer } from './events.ts';
import { Reducer } from '#shared/network/reducer.ts';
import { blocksInOwnUnits } from '#shared/design/blocks.ts';
import { estimatesOf } from '#shared/model/estimates.ts';
import { isStratified } from '#shared/study/outcome.ts';

type Fitted = Pick<Design, 'terms' | 'features' | 'knots' | 'classes' | 'classNames' | 'scaling' | 'pooled'>;

/** How whoever runs an agent can steer it. */
export interface Hand {
  /** Awaited before each round and Newton step. In lock step, to hold one agent is to hold all. */
  gate?: () => Promise<void> | undefined;
  /** Once this is true at any agent, diffusion leaves the rest to Newton steps. */
  isHurried?: () => boolean;
  /** Whoever holds all the shards can compare them better, so the agent keeps its own findings to itself. */
  seesAllShards?: boolean;
  /** In a room: what it signs its mask key with, and checks the others' against. */
  keyring?: Keyring;
  demands?: Demands;
}

/** An agent's dealings with the others in one epoch: how they begin, and what they came to. */
export class Epoch {
  newtonSteps = 0;
  handover?: Handover;
  private readonly reducer: Reducer;

  constructor(
    readonly seat: Seat,
    readonly mailbox: Mailbox,
    readonly observe: Observer,
    readonly hand: Hand,
  ) {
    this.reducer = new Reducer(mailbox, seat);
  }

  /** The first exchange. It yields the mask keys, and with them a network that can sum. */
  async agree(study: Study, own: Proposal): Promise<{ agreed: Proposal; network: RoundNetwork }> {
    const { masks, ...agreed } = await agree(this.reducer, this.seat, study, own, this.hand.keyring);
    return {
      agreed,
      network: new LinkedNetwork(
        this.seat,
        this.mailbox,
        this.reducer,
        masks,
        study.roundMasks,
        this.hand.gate,
      ),
    };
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
      rounds: this.mailbox.round,
      newtonSteps: this.newtonSteps,
      ...(this.handover && { handover: this.handover }),
      exchanges: this.reducer.exchanges,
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
