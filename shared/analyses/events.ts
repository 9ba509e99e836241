import type { Coefficients } from '#shared/design/scaling.ts';
import type { Notice } from '#shared/errors.ts';
import type { ReleaseEvent } from '#shared/release/linked-gate.ts';
import type { Checkpoint } from '#shared/release/levels.ts';
import type { ReleasedRows } from '#shared/release/row-sets.ts';
import type { Handover } from '#shared/solvers/solver.ts';

export type Phase = 'agreeing' | 'scaling' | 'cross-validating' | 'imputing' | 'solving' | 'reporting';

export type { Checkpoint };

/** What an agent tells whoever runs it. Arrays and functions are valid only during the call. */
export type AgentEvent =
  | { type: 'phase'; phase: Phase }
  /**
   * The agreed terms. A vector `w` has one entry for each, in the solver's scale, then the intercept's. With
   * `classNames` it has such a block for each class in turn, so class k starts at k × w.length / classNames.length.
   */
  | {
      type: 'terms';
      terms: readonly string[];
      classNames?: readonly string[];
      /** Of an exact fit. It stays valid after the call. */
      inOwnUnits?: (w: Float64Array) => Coefficients[];
    }
  /**
   * After each round. `change` is how far this agent's model moved, and `disagreement` how far its vector was from
   * its neighbours' weighted mean, each relative to its length.
   */
  | { type: 'round'; round: number; exchanges: number; w: Float64Array; change: number; disagreement: number }
  /** Diffusion's new steps, the pooled pull, which is 0 at the optimum only, and the rounds still needed, once known. */
  | {
      type: 'steering';
      round: number;
      mu: number;
      alpha: number;
      beta: number;
      pull: number;
      roundsLeft?: number;
    }
  | { type: 'handover'; reason: Handover }
  /** After each Newton step, those of cross-validation's fits too: how many there have been. */
  | { type: 'newton'; steps: number }
  /** After each step of a private fit, which takes `total` in all. */
  | { type: 'noisy step'; steps: number; total: number; w: Float64Array; change: number }
  /** After each test of an agreed model. `residual` is its distance from the pooled optimality conditions. */
  | {
      type: 'check';
      round: number;
      exchanges: number;
      w: Float64Array;
      residual: number;
      objective: number;
      checkpoint: () => Checkpoint;
    }
  /** Cross-validation: how many of its fits are done, and the residual of one that was just tested. */
  | { type: 'path'; done: number; total: number; residual?: number; round: number }
  | ReleaseEvent
  /** Before the first sum of values: the sets of rows that this site must remember. */
  | { type: 'released'; rows: ReleasedRows }
  /** For this peer's eyes only. One of lone rows has all their `lines`, and one on units its `finding` without the advice. */
  | ({ type: 'notice'; lines?: number[]; finding?: string } & Notice);

export type Observer = (event: AgentEvent) => void;
