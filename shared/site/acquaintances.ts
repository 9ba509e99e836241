// The partners that a site has agreed to run with, in any room, and those whose fingerprints it has compared.
import * as v from 'valibot';
import { matchKey } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { fingerprintOf } from '#shared/masking/identity.ts';
import type { Block } from '#shared/privacy/standing.ts';
import { isChosenName } from '#shared/room/names.ts';
import type { Company, Partner } from '#shared/room/partners.ts';
import { partnerNames } from '#shared/room/status.ts';
import { textSchema } from '#shared/schemas.ts';
import type { ListKind, Storage } from './storage.ts';

const entrySchema = v.object({
  fingerprint: v.pipe(v.string(), v.regex(/^(\d{4} ){5}\d{4}$/)),
  /** Absent until it has been met. */
  name: v.optional(textSchema(100)),
  isVerified: v.optional(v.boolean()),
});

export type Acquaintance = v.InferOutput<typeof entrySchema>;

/** A key keeps the name that it was first met under, so that it cannot take over another's. */
const merged = (entries: readonly Acquaintance[]): Acquaintance[] => {
  const all = new Map<string, Acquaintance>();
  for (const { fingerprint, name, isVerified } of entries) {
    const known = all.get(fingerprint);
    all.set(fingerprint, {
      fingerprint,
      name: known?.name ?? name,
      isVerified: isVerified ?? known?.isVerified,
    });
  }
  return [...all.values()];
};

const PARTNERS: ListKind<Acquaintance> = {
  name: 'partners',
  schema: entrySchema,
  loss: 'A partner may then have to be verified again.',
  compact: merged,
};

export const acquaintancesIn = async (storage: Storage): Promise<Acquaintance[]> =>
  merged(await storage.read(PARTNERS));

export const everyoneIn = ({ partners, coordinator }: Company): Partner[] => [
  ...partners,
  ...(coordinator ? [coordinator] : []),
];

export function acquaintanceOf(
  known: readonly Acquaintance[],
  { identity }: Partner,
): Acquaintance | undefined {
  const own = known.length > 0 && fingerprintOf([identity]);
  return known.find(({ fingerprint }) => fingerprint === own);
}

export async function meet(storage: Storage, company: Company): Promise<void> {
  const known = await acquaintancesIn(storage);
  for (const partner of everyoneIn(company)) {
    if (isChosenName(partner.name) && !acquaintanceOf(known, partner)?.name)
      await storage.append(PARTNERS, { fingerprint: fingerprintOf([partner.identity]), name: partner.name });
  }
}

/** @param given with or without its spaces */
export async function markVerified(
  storage: Storage,
  given: string,
  isVerified: boolean,
  name?: string,
): Promise<void> {
  const digits = String(given).replace(/[\s-]/g, '');
  if (!/^\d{24}$/.test(digits))
    throw new InputError('A fingerprint is 24 digits, in six groups. Put it in quotes.');
  const fingerprint = digits.replace(/\d{4}(?!$)/g, '$& ');
  await storage.append(PARTNERS, { fingerprint, isVerified, ...(name && isChosenName(name) && { name }) });
}

/** To run with a namesake once does not settle it: only to verify its key does. */
export function namesakeWarning(known: readonly Acquaintance[], partner: Partner): string | undefined {
  const own = acquaintanceOf(known, partner);
  const bearers = known.filter(({ name }) => name !== undefined && matchKey(name) === matchKey(partner.name));
  const rightful = bearers.find(({ isVerified }) => isVerified) ?? bearers.at(0);
  if (!rightful || rightful === own || (own?.isVerified && bearers.includes(own))) return undefined;
  return `${JSON.stringify(partner.name)} comes with another key than before: ${fingerprintOf([partner.identity])}, where you knew ${rightful.fingerprint}. It may be somebody else. Compare the fingerprint with them by another way, such as a call.`;
}

export function unverifiedIn(known: readonly Acquaintance[], company: Company): Block | undefined {
  const strangers = everyoneIn(company).filter((partner) => !acquaintanceOf(known, partner)?.isVerified);
  if (strangers.length === 0) return undefined;
  return {
    kind: 'unverified',
    message: `Your limits ask for verified partners, and you have not verified ${partnerNames(strangers)}.`,
  };
}
