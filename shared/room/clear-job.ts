// The site's last word before its agent starts. Another tab or call may have changed its ledger since it consented.
import { RunError } from '#shared/errors.ts';
import { blockOf, type Account } from '#shared/privacy/ledger.ts';
import type { Reach } from '#shared/privacy/standing.ts';
import { REFUSAL_WORDS } from './refusal.ts';
import type { Job } from './runner.ts';

/** Refuses a job that the site's limits do not allow, and pays for a private one. */
export async function clearJob(
  account: Account,
  job: Job,
  reach: Reach,
  allowsExact: boolean,
): Promise<void> {
  const { privacy } = job.plan;
  const block = blockOf(await account.limits(privacy), reach, job.seat.names.length - 1, allowsExact);
  if (block) throw new RunError(`It ${REFUSAL_WORDS[block.kind]}.`);
  if (privacy) await account.charge(privacy);
}
