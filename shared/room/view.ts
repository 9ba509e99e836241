// What a peer is given, remembers and shows.
import type { PlanOutcome } from '#shared/agent/events.ts';
import type { Declaration } from '#shared/data/declared.ts';
import type { Notice } from '#shared/errors.ts';
import type { Connect } from '#shared/mesh/socket.ts';
import type { Timeouts } from '#shared/mesh/timeouts.ts';
import type { Dial } from '#shared/mesh/wire.ts';
import type { Plan } from '#shared/plan/plan.ts';
import type { PlanRecord } from '#shared/plan/record.ts';
import type { Spend } from '#shared/privacy/accountant.ts';
import type { Demands } from '#shared/privacy/demands.ts';
import type { Block } from '#shared/privacy/standing.ts';
import type { Assignment, Charter } from '#shared/protocol/signaling.ts';
import type { ReleasedRows } from '#shared/release/row-sets.ts';
import type { Connection } from './membership.ts';
import type { Card, Site } from './notes.ts';
import type { Company, Lapse, Partner } from './partners.ts';
import type { Progress, Runner } from './runner.ts';
import type { Situation } from './situation.ts';

/** What a user has chosen for one plan and one shard, beside consent. */
export interface Choices {
  /** To take part in an exact run, although it has a privacy budget. */
  allowsExact?: boolean;
  hasDeclined?: boolean;
  hasWithdrawn?: boolean;
  /** The lone rows for which it relies on the other sites as cover. */
  acceptedLines?: readonly number[];
}

export interface Consent {
  digest: string;
  fewest: number;
  /** Public rows need no cover, and name nobody. */
  partners?: readonly Partner[];
}

/** What lets a peer come back as itself after a reload. */
export interface Memory {
  /** The secret of its identity key, which goes nowhere. */
  signer: string;
  /** Only in a place that an earlier release stored, whose id follows from it. */
  token?: string;
  name: string;
  founds: boolean;
  charter: Charter | null;
  consent: Consent | null;
  choices?: Choices & { digest: string };
  demands?: Demands;
  /** The last epoch that it saw to the end. */
  finished: number | null;
  /** Its own, on that epoch's record. */
  signature?: string;
  /** Of the terms that it last ran under. */
  edition?: number;
  /** A coordinator's: the keys of its sites, and the last epoch whose record it has. */
  invited?: readonly string[];
  collected?: number | null;
  /** A host's: the guests that have come with a file. */
  seen?: readonly Site[];
}

export function newMemory({ signer, name }: Pick<Memory, 'signer' | 'name'>, founds = false): Memory {
  return { signer, name, founds, charter: null, consent: null, finished: null };
}

/** What the keeper of the shard has found. `plan` is the one that it was checked against. */
export interface Holding {
  plan: Plan | null;
  /** In words that its user may choose to tell the room. */
  fault: string | null;
  /** Whether the room may know that there is a fault, since no private cell decides that. */
  showsFault?: boolean;
  share: number | null;
  /** Every row is an example's, so that the host may end this peer's pause. */
  isPublic?: boolean;
  /** The columns for which a mapping is suggested, and not yet taken. */
  openMappings?: number;
  /** Given only with its user's permission. */
  keeps?: Card['keeps'];
  /** The limit of its own that keeps it out of a run with these others. */
  blockAmong?(company: Company, choices: Choices): Block | undefined;
}

export interface PeerOptions {
  secret: string;
  memory: Memory;
  attended: boolean;
  connect: Connect;
  dial: Dial;
  runner: Runner;
  timeouts?: Partial<Timeouts>;
  onChange(): void;
  onOutcome(outcome: PlanOutcome): void;
  /** Its last record again, with more signatures. To a coordinator, each record that it fetches. */
  onRecord?(record: PlanRecord, isFetched: boolean): void;
  /** Its last record in this room, which a coordinator may still be waiting for. */
  record?: PlanRecord;
  onSpend?(spend: Spend): void;
  onRelease?(rows: ReleasedRows): void;
}

export interface View extends Situation {
  connection: Connection;
  locked: boolean;
  address: string | null;
  complaint?: string;
  /** What it has refused as forged or out of date. */
  refusals: string[];
  /** A coordinator's: whether it has the record of the latest epoch, and what each site has told of its columns. */
  hasRecord: boolean;
  columns: ReadonlyMap<string, Declaration[]>;
  assignment: Assignment | null;
  demands: Demands;
  choices: Choices;
  /** Whether its shard does not fit the plan. Its card may not say so. */
  isUnfit: boolean;
  openMappings: number;
  block?: Block;
  /** How the company differs from the one that it agreed to, if that ends its consent. */
  lapse?: Lapse;
  /** Of this peer's agent in the latest epoch. */
  progress?: Progress;
  /** Why this peer's own part failed, in words that may quote its cells. */
  failure?: string;
  remedies?: Notice['remedies'];
  /** What `tell` would send of why its file does not fit, or of why its part failed. */
  reason?: string;
}
