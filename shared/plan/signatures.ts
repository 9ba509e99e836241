// Each site signs its own copy of a record, with the keys of all the sites, so that none can be struck out.
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { sign, verify } from '#ciphers';
import { fingerprintOf } from '#shared/masking/identity.ts';
import type { Plan } from './plan.ts';
import type { PlanRecord } from './record.ts';

const inKeyOrder = (_: string, value: unknown): unknown =>
  value instanceof Object && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** The same however the JSON is laid out. */
function statementOf({ signatures = [], ...content }: PlanRecord): Uint8Array {
  const keys = signatures.map(({ key }) => key);
  return sha256(utf8ToBytes(JSON.stringify(['p2d2 record', keys, content], inKeyOrder)));
}

const holds = (statement: Uint8Array, key: string, signature: string): Promise<boolean> =>
  verify(hexToBytes(key), statement, hexToBytes(signature)).catch(() => false);

/** @param keys of each site, among which this one is at `seat` */
export function signedAt(
  record: PlanRecord,
  keys: readonly string[],
  seat: number,
  secret: string,
): PlanRecord {
  const signatures: PlanRecord['signatures'] = keys.map((key) => ({ key, signature: null }));
  const signed = { ...record, signatures };
  signatures[seat].signature = bytesToHex(sign(hexToBytes(secret), statementOf(signed)));
  return signed;
}

/** Adds those that it lacks and that hold. Returns the record itself if there are none. */
export async function withSignatures(
  record: PlanRecord,
  offered: ReadonlyMap<string, string>,
): Promise<PlanRecord> {
  const { signatures: before = [] } = record;
  if (before.every(({ key, signature }) => signature || !offered.has(key))) return record;
  const statement = statementOf(record);
  const signatures = await Promise.all(
    before.map(async (entry) => {
      const signature = entry.signature ? undefined : offered.get(entry.key);
      return signature && (await holds(statement, entry.key, signature)) ? { ...entry, signature } : entry;
    }),
  );
  return signatures.some((entry, at) => entry !== before[at]) ? { ...record, signatures } : record;
}

/** Whether two copies have a signature in common. A stored one may be damaged. */
export const isSameRun = (one: PlanRecord, other?: PlanRecord): boolean =>
  one.signatures?.some(
    ({ signature }, at) => signature && signature === other?.signatures?.[at]?.signature,
  ) ?? false;

export const signedCount = ({ signatures = [] }: PlanRecord): number =>
  signatures.filter(({ signature }) => signature).length;

/** A history with one more run, or with a copy of one that more sites have signed. */
export function withRecord(records: readonly PlanRecord[], record: PlanRecord): PlanRecord[] {
  const at = records.findLastIndex((each) => isSameRun(record, each));
  if (at < 0) return [...records, record];
  return signedCount(record) > signedCount(records[at]) ? records.with(at, record) : [...records];
}

/** The same on an approval sheet and for the record of that plan. */
export const planFingerprint = (plan: Plan): string => fingerprintOf([JSON.stringify(plan, inKeyOrder)]);

export type Verdict = 'signed' | 'unsigned' | 'altered';

/** For each site. */
export function verdictsOn(record: PlanRecord): Promise<Verdict[]> {
  const statement = statementOf(record);
  return Promise.all(
    record.sites.map(async (_, at) => {
      const { key, signature } = record.signatures?.[at] ?? {};
      if (!key || !signature) return 'unsigned';
      return (await holds(statement, key, signature)) ? 'signed' : 'altered';
    }),
  );
}
