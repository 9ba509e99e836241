// One call's stay in a room: its identity, its peer, and what a later call needs to find its place again.
import * as v from 'valibot';
import { InputError, RunError } from '#shared/errors.ts';
import { identityOf } from '#shared/masking/identity.ts';
import { recordSchema, type PlanRecord } from '#shared/plan/record.ts';
import type { Demands } from '#shared/privacy/demands.ts';
import { charterSchema, countSchema, digestOf, idSchema } from '#shared/protocol/signaling.ts';
import { fragmentOf, newRoomSecret, secretIn } from '#shared/room/invitation.ts';
import { Peer } from '#shared/room/peer.ts';
import { newMemory, type PeerOptions, type View } from '#shared/room/view.ts';
import { hexSchema } from '#shared/schemas.ts';
import { ownFingerprint, takeIdentity } from '#shared/site/identities.ts';
import type { ListKind } from '#shared/site/storage.ts';
import type { FileStorage } from './file-storage.ts';

const placeSchema = v.object({
  /** A digest of the link and the identity. */
  place: idSchema,
  memory: v.object({
    charter: v.nullable(charterSchema),
    finished: v.nullable(countSchema),
    signature: v.optional(hexSchema(64)),
    edition: v.optional(countSchema),
    invited: v.optional(v.array(hexSchema(32))),
    collected: v.optional(v.nullable(countSchema)),
  }),
  /** Only one that a coordinator is to get. It stays as it was signed. */
  record: v.optional(v.custom<PlanRecord>((record) => v.is(recordSchema, record))),
});

const ROOMS: ListKind<v.InferOutput<typeof placeSchema>> = {
  name: 'rooms',
  schema: placeSchema,
  loss: 'A later call may then be unable to bring back a room that the server has forgotten.',
  compact: (entries) => [...new Map(entries.map((entry) => [entry.place, entry])).values()],
};

/** An invitation, or the server on which to found a room. */
export type Destination = { link: string } | { server: string };

export interface Manners {
  /** As the other peers see it. By default the name that this site last gave, or else "Site N". */
  name?: string;
  signal?: AbortSignal;
  onStatus?(text: string): void;
}

export interface Purpose<T> extends Pick<
  PeerOptions,
  'dial' | 'runner' | 'onOutcome' | 'onRecord' | 'onSpend' | 'onRelease'
> {
  demands?: Demands;
  /** Called after each change, until it settles the visit. */
  follow(visit: Visit<T>, view: View): void;
}

export interface Visit<T> {
  peer: Peer;
  link: string;
  isOver: boolean;
  resolve(value: T): void;
  reject(error: unknown): void;
}

export function checkDestination(destination: Destination): void {
  const address = 'link' in destination ? destination.link : destination.server;
  if (URL.canParse(address) && /^https?:/.test(address))
    return void ('link' in destination && secretIn(new URL(address).hash));
  throw new InputError(
    'link' in destination
      ? 'The link must be the whole invitation, from http to its end. Put it in quotes.'
      : 'The server must be an address such as http://192.168.1.20:8080.',
  );
}

export async function visit<T>(
  destination: Destination,
  storage: FileStorage,
  manners: Manners,
  purpose: Purpose<T>,
): Promise<T> {
  const { connectTo } = await import('#shared/mesh/socket.ts');
  const founds = 'server' in destination;
  const { identity, secret, release } = await takeIdentity(
    storage,
    ({ signer }) => (founds ? newRoomSecret(identityOf(signer)) : secretIn(new URL(destination.link).hash)),
    { name: manners.name },
  );
  const link = founds ? new URL(fragmentOf(secret), destination.server).href : destination.link;
  const place = digestOf(`place ${secret} ${identity.signer}`);
  const earlier = (await storage.read(ROOMS)).findLast((entry) => entry.place === place);
  manners.onStatus?.(`Your fingerprint: ${ownFingerprint(identity)}`);

  let [record, saved] = [earlier?.record, ''];
  const save = (): void => {
    const { charter, finished, signature, edition, invited = [], collected } = own.peer.memory;
    const memory = { charter, finished, signature, edition, invited: [...invited], collected };
    const gist = String([
      memory.charter?.revision,
      memory.finished,
      memory.collected,
      record?.signatures?.map(({ signature }) => signature),
    ]);
    if (gist === saved || !memory.charter) return;
    saved = gist;
    void storage.append(ROOMS, { place, memory, record: record?.coordinator ? record : undefined });
  };
  const follow = (): void => {
    const { view } = own.peer;
    if (view.connection.is === 'refused') throw new InputError(view.connection.reason);
    if (view.connection.is === 'offline' && !view.connection.wasOnline)
      throw new RunError(`The server at ${new URL(link).host} cannot be reached. Check the link.`);
    save();
    purpose.follow(own, view);
  };
  let own!: Visit<T>;
  const settled = new Promise<T>((resolve, reject) => {
    const peer = new Peer({
      ...purpose,
      secret,
      record,
      memory: { ...newMemory(identity, founds), ...earlier?.memory, demands: purpose.demands },
      attended: false,
      connect: connectTo(link),
      onChange() {
        try {
          if (!own.isOver) follow();
        } catch (error) {
          reject(error);
        }
      },
      onOutcome(outcome) {
        record = outcome.record;
        purpose.onOutcome(outcome);
      },
      onRecord(next, isFetched) {
        if (!isFetched) record = next;
        purpose.onRecord?.(next, isFetched);
      },
    });
    own = { peer, link, isOver: false, resolve, reject };
  });
  const abort = (): void => own.reject(manners.signal?.reason);
  manners.signal?.addEventListener('abort', abort);
  if (manners.signal?.aborted) abort();
  return settled.finally(async () => {
    own.isOver = true;
    manners.signal?.removeEventListener('abort', abort);
    // A peer that leaves for good takes its card along, and with it the reason that it has just given.
    const { reason, refusal, turn } = own.peer.view.members.get(own.peer.view.self)?.card ?? {};
    own.peer.close(
      turn?.state !== 'done' && !reason && !refusal && own.peer.view.host !== own.peer.view.self,
    );
    await storage.flush();
    release();
  });
}
