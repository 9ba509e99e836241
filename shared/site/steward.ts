// A site's side of consent, for the page and the command line alike: what keeps it out, what it is warned of, and
// what it checks and writes down as its agent starts.
import type { Declaration, Tellable } from '#shared/data/declared.ts';
import { matchKey } from '#shared/data/table.ts';
import { RunError, type Notice } from '#shared/errors.ts';
import { fingerprintOf } from '#shared/masking/identity.ts';
import { newSecret } from '#shared/masking/seal.ts';
import type { Plan } from '#shared/plan/plan.ts';
import { planFingerprint } from '#shared/plan/signatures.ts';
import type { Demands } from '#shared/privacy/demands.ts';
import { uncountedWarning } from '#shared/privacy/disclosure.ts';
import { Account, blockOf, type Limits } from '#shared/privacy/ledger.ts';
import type { Block, Reach } from '#shared/privacy/standing.ts';
import { releasedRowsSchema, withReleased, type ReleasedRows } from '#shared/release/row-sets.ts';
import type { Company, Partner } from '#shared/room/partners.ts';
import { REFUSAL_WORDS } from '#shared/room/refusal.ts';
import type { Job } from '#shared/room/runner.ts';
import type { Cleared } from '#shared/room/vetting.ts';
import type { Departure } from '#shared/study/departures.ts';
import {
  acquaintancesIn,
  everyoneIn,
  meet,
  namesakeWarning,
  unverifiedIn,
  type Acquaintance,
} from './acquaintances.ts';
import { LOG, saltedHash, type LogEntry } from './log.ts';
import type { ListKind, Storage } from './storage.ts';

export const RELEASED: ListKind<ReleasedRows> = {
  name: 'released',
  schema: releasedRowsSchema,
  loss: 'A row by which two runs differ may then go unnoticed.',
  compact: (entries) => entries.reduce<ReleasedRows[]>(withReleased, []),
};

/** All that a site's storage holds a plan to. */
export interface Footing extends Limits {
  known: Acquaintance[];
}

/** @param allowsExact whether the site will take part in an exact run although it has a budget */
export function blockAmong(
  footing: Footing,
  reach: Reach,
  company: Company,
  allowsExact: boolean,
): Block | undefined {
  const block = blockOf(footing, reach, company.partners.length, allowsExact);
  return (
    block ?? (footing.standing.unverified === 'refuse' ? unverifiedIn(footing.known, company) : undefined)
  );
}

export interface Prospect {
  plan: Plan;
  company: Company;
  known: readonly Acquaintance[];
  departures: readonly Departure[];
  outcomeNotices?: readonly Notice[];
  /** Absent where no minimum count could help. */
  demands?: Demands;
  /** What the totals would show of its rows. */
  warnings: readonly string[];
}

/** What a site confirms by agreeing. */
export const risksOf = ({
  plan,
  company,
  known,
  departures,
  outcomeNotices = [],
  demands,
  warnings,
}: Prospect): string[] => [
  ...everyoneIn(company).flatMap((partner) => namesakeWarning(known, partner) ?? []),
  ...departures.flatMap(({ message, miscodesTarget }) =>
    miscodesTarget ? `${message} If that is another coding, everyone’s model will be wrong.` : [],
  ),
  ...outcomeNotices.map(({ message }) => message),
  ...(demands ? uncountedWarning(plan, demands) : []),
  ...warnings,
];

const companyIn = ({ seat, keyring, coordinator }: Job): Company => ({
  partners: keyring.seats.flatMap(({ identity }, at) =>
    at === seat.self ? [] : { identity, name: seat.names[at] },
  ),
  coordinator,
});

const logged = ({ name, identity }: Partner): LogEntry['partners'][number] => ({
  name,
  fingerprint: fingerprintOf([identity]),
});

/** One file's dealings with a site's storage. */
export class Steward {
  readonly account: Account;

  /** @param budgets the name of the file's budget, and the one to fall back on */
  constructor(
    private readonly storage: Storage,
    private readonly file: string,
    ...budgets: [name?: string, fallback?: string]
  ) {
    this.account = new Account(storage.ledger, file, ...budgets);
  }

  async footing({ privacy }: Plan): Promise<Footing> {
    return { ...(await this.account.limits(privacy)), known: await acquaintancesIn(this.storage) };
  }

  /** Leaves out the columns that the site bars. */
  async tellable(columns: readonly Tellable[], only?: readonly string[]): Promise<Declaration[]> {
    const barred = new Set((await this.account.limits(null)).standing.barred.map(matchKey));
    const wanted = only && new Set(only.map(matchKey));
    return columns.flatMap(({ name, type, formerNames = [] }) =>
      [name, ...formerNames].some((each) => barred.has(matchKey(each))) ||
      wanted?.has(matchKey(name)) === false
        ? []
        : { name, type },
    );
  }

  async released({ privacy }: Plan): Promise<ReleasedRows[]> {
    return privacy ? [] : this.storage.read(RELEASED);
  }

  /**
   * The site's last word before its agent starts: another tab or call may have changed its limits since it agreed.
   * It pays for a private run, and logs any.
   * @param digest of its rows. Public rows have none, and are neither guarded nor logged.
   */
  async clear(job: Job, reach: Reach, allowsExact: boolean, digest?: string): Promise<Cleared> {
    const [{ plan, keyring }, company] = [job, companyIn(job)];
    const block = blockAmong(await this.footing(plan), reach, company, allowsExact);
    if (block) throw new RunError(`It ${REFUSAL_WORDS[block.kind]}.`);
    if (plan.privacy) await this.account.charge(plan.privacy);
    if (!digest) return { job: { ...job, demands: { ...job.demands, loneRows: 'allow' } } };
    const entry: LogEntry = {
      id: newSecret(),
      time: new Date().toISOString(),
      plan: planFingerprint(plan),
      title: plan.title,
      partners: company.partners.map(logged),
      coordinator: company.coordinator && logged(company.coordinator),
      file: this.file,
      rows: saltedHash(keyring.secret, digest),
    };
    await Promise.all([this.storage.append(LOG, entry), meet(this.storage, company)]);
    return {
      job: { ...job, released: await this.released(plan) },
      onEnd: (sent, hasFinished) =>
        void this.storage.append(LOG, {
          ...entry,
          hasFinished,
          sent: sent.map(({ holds, messages, bytes }) => ({ holds, messages, bytes })),
        }),
    };
  }
}
