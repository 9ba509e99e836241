import type * as v from 'valibot';
import type { Cohort } from '#shared/cohort/cohort.ts';
import type { Table } from '#shared/data/table.ts';
import type { Counted } from '#shared/design/counts/counted.ts';
import type { LoneRows } from '#shared/design/lone-rows/find.ts';
import type { Step } from '#shared/cohort/steps.ts';
import type { Notice } from '#shared/errors.ts';
import type { Entry, Safeguards } from '#shared/plan/plan.ts';
import type { Demands } from '#shared/privacy/demands.ts';
import type { Presenter } from '#shared/record/presenter.ts';
import type { Checkpoint } from '#shared/release/levels.ts';
import type { AnalysisGate } from '#shared/release/linked-gate.ts';
import type { Declared, Release } from '#shared/release/release.ts';
import type { ReleasedRows } from '#shared/release/row-sets.ts';
import type { Observer } from './events.ts';
import type { Bound } from '#shared/study/bind.ts';

/** What an analysis takes of a site's table. */
export interface Intake {
  /** The table's rows that it sums over. */
  rows: Int32Array;
  /** What it computes from a row on the way, by place among `rows`. */
  steps: Step[];
  /** Parts of those rows that have sums of their own, as places among `rows`. */
  groups?: Int32Array[];
  /** By place among `rows`, if its sums are weighted. */
  weights?: Float64Array;
  /** Those whose levels it names to the neighbours. */
  categories?: Extract<Bound, { type: 'categorical' }>[];
  /** The numbers that it holds in memory for each row, if far more than its columns. */
  width?: number;
  /** In place of the general check by rows, groups and steps. */
  loneRows?(demands: Demands | undefined, released: readonly ReleasedRows[]): LoneRows | undefined;
}

/** How whoever runs an agent can steer and restrain it. */
export interface Supervision {
  /** Awaited before each round and Newton step. In lock step, to hold one agent is to hold all. */
  turn?: () => Promise<void> | undefined;
  /** Once this is true at any agent, diffusion leaves the rest to Newton steps. */
  isHurried?: () => boolean;
  /** Whoever holds all the shards can compare them better, so the agent keeps its own findings to itself. */
  seesAllShards?: boolean;
  demands?: Demands;
  /** The sets of rows that its site has summed over before, of any file. */
  released?: readonly ReleasedRows[];
  /** The lone rows that its user has been shown, and for which it relies on the other sites as cover. */
  acceptedLines?: readonly number[];
}

/** One analysis's part in an epoch, at one site. */
export interface Lane {
  gate: AnalysisGate;
  /** The cohort's rows for this analysis, with the derived columns. */
  table: Table;
  cohort: Cohort;
  supervision: Supervision;
  observe: Observer;
  /** Its last agreed model of an earlier epoch. */
  start?: Checkpoint;
  /** Once the gate is open: the largest that the plan or any peer asks for. Null to warn only. */
  minimum(): number | null;
  /** Whether this site has agreed to results under its name. */
  showsOwnResults: boolean;
  /** Waits for an analysis that stands earlier in the plan, and refuses if it has no sound result. */
  resultOf(name: string): Promise<unknown>;
  /** For a column: the lines over which each other analysis of the plan sums it. */
  otherLines(column: string): Uint32Array[];
  /**
   * Passes the guard of all sums of values, or refuses: counts the rows of `use`, each of its steps, and these series
   * of numbers by place among its rows.
   */
  count(use: Intake, series: readonly Counted[]): Promise<void>;
  /** Has the plan's later checks for lone rows know of sets of lines that this analysis drew. */
  intend(sets: readonly Uint32Array[]): void;
}

/** An analysis that stands before another in the plan, with its checked spec. */
export type Earlier = Pick<Entry, 'name' | 'kind' | 'spec'>;

/** How the page asks for one option. */
export interface OptionField {
  key: string;
  label: string;
  hint: string;
  /** By default a line of text. A model is a name, or a file. */
  kind?: 'list' | 'model';
  /** Makes it a box to tick, for this value. */
  whenTicked?: string;
}

/** A kind of analysis: all that a plan, an agent or a report needs to know of it. */
export interface Analysis<Spec = unknown, Result = unknown, Own = unknown> extends Presenter<
  Spec,
  Result,
  Own
> {
  /** Its keys in a plan file. */
  options: readonly string[];
  /** Without them, or a form of its own, the page takes its options as JSON. */
  fields?: readonly OptionField[];
  /** Settles what the options leave open, by the tables at hand. Without it, the options are the spec. */
  draft?(
    options: Record<string, unknown>,
    tables: readonly Table[],
    safeguards: Safeguards,
    earlier: readonly Earlier[],
  ): { spec: Spec; notices: Notice[] };
  /** The way back to a plan file. */
  optionsOf?(spec: Spec): Record<string, unknown>;
  /** Checks a spec from any source, and refuses one that cannot run under these safeguards. */
  parse(input: unknown, safeguards: Safeguards, earlier: readonly Earlier[]): Spec;
  /** What a site is asked to agree to, line by line. */
  describe(spec: Spec): { label: string; value: string }[];
  /** The table with those of its columns that it computes for itself. `needs`, `use` and `run` are given that. */
  extend?(spec: Spec, table: Table): Table;
  /** Those of its columns that a site's file may lack. `extend` then adds them. */
  optional?(spec: Spec): string[];
  /** Whether it computes anything from its columns, which a site may forbid. */
  computes?(spec: Spec): boolean;
  /** It sends nothing, and refuses a table that it cannot use. Without it: the complete rows. */
  use?(spec: Spec, table: Table): Intake;

  /** All that it may ever send, under a heading each, for the manual. */
  catalogue: Record<string, readonly Release[]>;
  /** All that it may send with this spec. The gate refuses anything else. */
  releases(spec: Spec, peers: number): Declared[];
  /** `shared` is the same at every site, and `own` is for this site's eyes only. */
  run(spec: Spec, lane: Lane): Promise<{ shared: Result; own?: Own }>;

  result: v.GenericSchema<unknown, Result>;
  /** False if the result falls short of what was asked for. */
  isSound?(result: Result): boolean;
}
