import type { Checkpoint, Phase, PlanOutcome } from '#shared/agent/events.ts';
import type { Notice } from '#shared/errors.ts';
import type { Keyring } from '#shared/masking/identity.ts';
import type { Link, Seat } from '#shared/network/link.ts';
import type { Plan } from '#shared/plan/plan.ts';
import type { Demands } from '#shared/privacy/demands.ts';
import type { ReleasedRows } from '#shared/release/row-sets.ts';
import type { Handover } from '#shared/solvers/solver.ts';
import type { Partner } from './partners.ts';
import type { Sent } from './traffic.ts';

export interface Job {
  plan: Plan;
  seat: Seat;
  keyring: Keyring;
  /** By analysis. */
  starts?: readonly (Checkpoint | undefined)[];
  demands?: Demands;
  released?: readonly ReleasedRows[];
  acceptedLines?: readonly number[];
  coordinator?: Partner;
}

/** Values by round, with Newton steps counted as further rounds; thinned as a run grows long. */
export interface Trace {
  rounds: number[];
  values: number[];
}

export type AnalysisState = 'waiting' | 'running' | 'done' | 'failed';

/** Its time, bytes and notices are the whole plan's, and the rest is of one analysis. */
export interface Progress {
  /** By analysis, unless the plan is one study. */
  states?: AnalysisState[];
  /** The place of the analysis: the first unfinished one, and in the end the last that took steps. */
  shown?: number;
  phase: Phase;
  round: number;
  /** Absent before the first. */
  newtonSteps?: number;
  /** The steps are a private fit's. */
  isNoisy?: boolean;
  handover?: Handover;
  /** While rounds run whose end can be foreseen, at their present rate. */
  secondsLeft?: number;
  /** Since the agent began, pauses included. */
  seconds: number;
  bytes: number;
  terms: readonly string[];
  /** Present if `w` has a block for each class. */
  classNames?: readonly string[];
  /** This peer's model, in the solver's scale. */
  w: Float64Array;
  residuals: Trace;
  changes: Trace;
  /** Diffusion's own estimate of the error, every few rounds. A residual costs exchanges, so those are rare. */
  pulls?: Trace;
  /** Between this peer and its neighbours. Absent before the first round. */
  disagreements?: Trace;
  /** Cross-validation's fits. */
  path?: { done: number; total: number };
  /** For this peer's eyes only. */
  notices: Notice[];
  /** What the runner's watcher, if it has one, makes of the run so far. */
  watched?: unknown;
}

export const hasStepped = (progress?: Progress): boolean => Boolean(progress?.round || progress?.newtonSteps);

export interface Bulletin {
  progress: Progress;
  /** What has left since the last bulletin. */
  sent: Sent[];
  /** By place in the plan: the models that were agreed since then. */
  checkpoints: Map<number, Checkpoint>;
  /** The sets of rows whose sums are about to leave, for the site to remember. */
  released: ReleasedRows[];
}

export interface RunningAgent {
  outcome: Promise<PlanOutcome>;
  /** Milliseconds to wait before each round: 0 for full speed, and infinite to pause. */
  pace(delay: number): void;
  /** Asks all agents to leave the rest to Newton steps. */
  hurry(): void;
  stop(): void;
}

/** Runs the agent on this peer's shard, in whatever thread keeps it. */
export type Runner = (
  job: Job,
  links: ReadonlyMap<number, Link>,
  onBulletin: (bulletin: Bulletin) => void,
) => RunningAgent;
