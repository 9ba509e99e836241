// How a coordinator fetches what a site offers. It has no link to any site, so the pieces go by way of the server.
import * as v from 'valibot';
import { pairSecret, type Signer } from '#shared/masking/identity.ts';
import { Seal } from '#shared/masking/seal.ts';
import { countSchema, digestOf, idSchema } from '#shared/protocol/signaling.ts';
import { textSchema } from '#shared/schemas.ts';
import type { Membership } from './membership.ts';

/** One piece a tick stays within the server's rate. A character takes up to three bytes, and base 64 a third more. */
const PIECE = 48_000;
const MOST_CHARACTERS = 64e6;
/** Of asking for one piece, before the next site is tried. */
const PATIENCE_TICKS = 40;

const parcelSchema = v.object({
  digest: idSchema,
  at: countSchema,
  /** Absent in a request. */
  piece: v.optional(textSchema(PIECE)),
});
type Parcel = v.InferOutput<typeof parcelSchema>;

export interface Offer {
  peer: string;
  digest: string;
}

export interface ParcelEvents {
  /** What this peer offers under a digest to the holder of a key. */
  offered(digest: string, key: string): string | undefined;
  /** @param text undefined if it is too large, or is not what was offered */
  fetched(offer: Offer, text?: string): void;
}

export class Parcels {
  private readonly seals = new Map<string, Seal>();
  private fetching?: Offer & { text: string; waited: number };
  private turn = 0;

  constructor(
    private readonly membership: Membership,
    private readonly signer: Signer,
    private readonly events: ParcelEvents,
  ) {}

  /** Asks for the next piece of one of these. */
  tick(wanted: readonly Offer[]): void {
    const { fetching: before } = this;
    const isOn =
      before &&
      before.waited < PATIENCE_TICKS &&
      wanted.some(({ peer, digest }) => peer === before.peer && digest === before.digest);
    const next = wanted.length > 0 && !isOn ? wanted[this.turn++ % wanted.length] : undefined;
    const fetching = (this.fetching = isOn ? before : next && { ...next, text: '', waited: 0 });
    if (fetching?.waited === 0)
      this.post(fetching.peer, { digest: fetching.digest, at: fetching.text.length });
    if (fetching) fetching.waited += 1;
  }

  receive(from: string, box: string): void {
    const { identities, self } = this.membership.situation;
    const [key, parcel] = [
      identities.get(from),
      this.sealWith(from)?.open(`parcel ${from} ${self}`, box, parcelSchema),
    ];
    if (!key || !parcel) return;
    const [{ digest, at, piece }, { fetching }] = [parcel, this];
    if (piece === undefined) {
      const text = this.events.offered(digest, key);
      if (text !== undefined) this.post(from, { digest, at, piece: text.slice(at, at + PIECE) });
    } else if (fetching?.peer === from && fetching.digest === digest && fetching.text.length === at) {
      fetching.text += piece;
      fetching.waited = 0;
      if (piece.length === PIECE && fetching.text.length <= MOST_CHARACTERS) return;
      this.fetching = undefined;
      this.events.fetched(fetching, digestOf(fetching.text) === digest ? fetching.text : undefined);
    }
  }

  private post(to: string, parcel: Parcel): void {
    const box = this.sealWith(to)?.close(`parcel ${this.membership.self} ${to}`, parcel);
    if (box) this.membership.request({ type: 'parcel', to, box });
  }

  private sealWith(peer: string): Seal | undefined {
    const key = this.membership.situation.identities.get(peer);
    try {
      if (key && !this.seals.has(peer)) this.seals.set(peer, new Seal(pairSecret(this.signer, key)));
    } catch {
      // A key of low order signs cards, but shares no secret. Its holder is sent nothing.
    }
    return this.seals.get(peer);
  }
}
