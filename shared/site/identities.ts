// A site's own keys and names. It has more than one only if two of its tabs or processes have shared a room.
import * as v from 'valibot';
import { InputError } from '#shared/errors.ts';
import { fingerprintOf, identityOf, newKeySecret } from '#shared/masking/identity.ts';
import { digestOf } from '#shared/protocol/signaling.ts';
import { MAX_PEER_NAME } from '#shared/room/notes.ts';
import { hexSchema, textSchema } from '#shared/schemas.ts';
import type { ListKind, Storage } from './storage.ts';

const identitySchema = v.object({
  /** The secret of its key. */
  signer: hexSchema(32),
  /** Empty until its user gives one. */
  name: textSchema(MAX_PEER_NAME),
  /** When it was loaded from a file. The latest so loaded is preferred to all others. */
  loadedAt: v.optional(v.number()),
});

export type Identity = v.InferOutput<typeof identitySchema>;

const latestOfEach = (entries: readonly Identity[]): Identity[] => [
  ...entries
    .reduce(
      (all, entry) => all.set(entry.signer, { ...all.get(entry.signer), ...entry }),
      new Map<string, Identity>(),
    )
    .values(),
];

const IDENTITIES: ListKind<Identity> = {
  name: 'identities',
  schema: identitySchema,
  loss: 'Your partners may then meet your name with a new key.',
  compact: latestOfEach,
};

/** The preferred first. */
export const identitiesIn = async (storage: Storage): Promise<Identity[]> =>
  latestOfEach(await storage.read(IDENTITIES)).sort((a, b) => (b.loadedAt ?? 0) - (a.loadedAt ?? 0));

export async function keepIdentity(storage: Storage, identity: Identity): Promise<Identity> {
  await storage.append(IDENTITIES, identity);
  return identity;
}

export const preferredIdentity = async (storage: Storage): Promise<Identity> =>
  (await identitiesIn(storage)).at(0) ?? keepIdentity(storage, { signer: newKeySecret(), name: '' });

/** The one to enter a room as, if nothing has claimed it there. A name picks the key that has had it. */
async function* candidates(storage: Storage, name = ''): AsyncGenerator<Identity> {
  const all = await identitiesIn(storage);
  yield* name ? [...all.filter((each) => each.name === name), ...all.filter((each) => !each.name)] : all;
  for (;;) yield { signer: newKeySecret(), name: '' };
}

/**
 * Takes an identity that no other tab or process of this site has in the room.
 * @param roomOf the room's secret, which for a new room follows from its founder's key
 */
export async function takeIdentity(
  storage: Storage,
  roomOf: (identity: Identity) => string,
  { name, taken = [] }: { name?: string; taken?: readonly string[] } = {},
): Promise<{ identity: Identity; secret: string; release(): void }> {
  const given = name?.trim().slice(0, MAX_PEER_NAME);
  for await (const found of candidates(storage, given)) {
    const secret = roomOf(found);
    const release = taken.includes(found.signer)
      ? undefined
      : await storage.claim(digestOf(`${secret} ${found.signer}`));
    if (!release) continue;
    const identity = { ...found, name: given || found.name };
    const isKept = (await identitiesIn(storage)).some(
      (each) => each.signer === found.signer && each.name === identity.name,
    );
    return { identity: isKept ? identity : await keepIdentity(storage, identity), secret, release };
  }
  throw new Error('There is always a new identity.');
}

export const ownFingerprint = ({ signer }: Pick<Identity, 'signer'>): string =>
  fingerprintOf([identityOf(signer)]);

const FORMAT = 1;

export const identityFile = ({ signer, name }: Identity): string =>
  `${JSON.stringify({ kind: 'p2d2 identity', format: FORMAT, name, fingerprint: ownFingerprint({ signer }), secret: signer }, null, 2)}\n`;

const fileSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.looseObject({ kind: v.literal('p2d2 identity'), format: v.number() }),
);

/** Makes it the identity of the rooms that this site enters from now on. The earlier ones are kept. */
export async function loadIdentity(storage: Storage, text: string, file: string): Promise<Identity> {
  const saved = v.safeParse(fileSchema, text.replace(/^\ufeff/, ''));
  if (!saved.success) throw new InputError(`${file} is not a saved identity.`);
  const { format, secret, name, fingerprint } = saved.output;
  if (format > FORMAT) throw new InputError(`${file} is from a later version of p2d2: please update.`);
  const identity = { signer: secret, name, loadedAt: Date.now() };
  if (!v.is(identitySchema, identity) || ownFingerprint(identity) !== fingerprint)
    throw new InputError(`${file} is damaged: its key does not give its fingerprint. Save it again.`);
  return keepIdentity(storage, identity);
}
