import * as v from 'valibot';
import { InputError } from '#shared/errors.ts';
import { fingerprintOf } from '#shared/masking/identity.ts';
import { recordSchema, type PlanRecord } from '#shared/plan/record.ts';
import { planFingerprint, verdictsOn, type Verdict } from '#shared/plan/signatures.ts';

export interface Verification {
  /** Whether every site signed the record as it now is. */
  isIntact: boolean;
  /** Each with the fingerprint of its own key, as its partners have verified it. */
  sites: { name: string; verdict: Verdict; fingerprint?: string }[];
  /** Of the sites' keys. Anyone can sign under any name, so compare it with the one that the room showed. */
  fingerprint?: string;
  /** As on an approval sheet. */
  planFingerprint: string;
}

export async function verifyRecord(given: unknown): Promise<Verification> {
  const { issues } = v.safeParse(recordSchema, given, { abortEarly: true });
  if (issues)
    throw new InputError(
      `This is not the record of a run: ${v.getDotPath(issues[0]) ?? 'it'} is missing, malformed or of a later version.`,
    );
  // As it is given: the schema would drop a field that was added to it.
  const record = given as PlanRecord;
  const verdicts = await verdictsOn(record);
  return {
    isIntact: verdicts.length > 0 && verdicts.every((verdict) => verdict === 'signed'),
    sites: record.sites.map((name, at) => {
      const key = record.signatures?.[at]?.key;
      return { name, verdict: verdicts[at], ...(key && { fingerprint: fingerprintOf([key]) }) };
    }),
    planFingerprint: planFingerprint(record.plan),
    fingerprint: record.signatures && fingerprintOf(record.signatures.map(({ key }) => key)),
  };
}
