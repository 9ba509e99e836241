// The host's signature on its terms. A chain of deeds leads from the key that the link commits to, through each
// hand-over, to the present terms. A deed from a key to itself only signs terms, and gives way to the next.
import { isSignedBy, type Signer } from '#shared/masking/identity.ts';
import { digestOf } from '#shared/protocol/signaling.ts';
import { isFounder, namesFounder } from './invitation.ts';
import { BLANK_AGENDA, type Agenda, type Mandate, type Terms } from './notes.ts';

const handOversOf = ({ deeds }: Mandate): Mandate['deeds'] => deeds.filter(({ by, to }) => by !== to);

/** @param to the key that is the host's from now on */
export function mandateFor(
  secret: string,
  signer: Signer,
  earlier: Mandate,
  given: Terms,
  to = signer.key,
): Mandate {
  const terms = JSON.stringify(given);
  if (!namesFounder(secret)) return { terms, deeds: [] };
  const [deeds, digest] = [handOversOf(earlier), digestOf(terms)];
  const signature = signer.sign('p2d2 deed', secret, deeds.length, to, digest);
  return { terms, deeds: [...deeds, { by: signer.key, to, terms: digest, signature }] };
}

export async function isGenuine(secret: string, { terms, deeds }: Mandate): Promise<boolean> {
  if (!namesFounder(secret)) return true;
  if (deeds.length === 0) return terms === BLANK_AGENDA.mandate.terms;
  const isChained = deeds.every(({ by }, at) => (at === 0 ? isFounder(secret, by) : by === deeds[at - 1].to));
  if (!isChained || deeds.at(-1)?.terms !== digestOf(terms)) return false;
  const verdicts = deeds.map((deed, at) =>
    isSignedBy(deed.by, deed.signature, 'p2d2 deed', secret, at, deed.to, deed.terms),
  );
  return (await Promise.all(verdicts)).every(Boolean);
}

/** Also if it passes over a hand-over, as a former host could. */
export const isOlder = (offered: Agenda, held: Agenda): boolean =>
  offered.edition < held.edition ||
  handOversOf(held.mandate).some(({ signature }, at) => offered.mandate.deeds[at]?.signature !== signature);

export const isHostKey = (secret: string, { deeds }: Mandate, key: string): boolean =>
  deeds.length > 0 ? deeds.at(-1)?.to === key : isFounder(secret, key);
