import * as v from 'valibot';
import { isSignedBy, type Signer } from '#shared/masking/identity.ts';
import type { Seal } from '#shared/masking/seal.ts';
import { digestOf, idSchema, peerIdOf } from '#shared/protocol/signaling.ts';
import { hexSchema } from '#shared/schemas.ts';
import { namesFounder } from './invitation.ts';
import { cardSchema, type Card } from './notes.ts';

const signedSchema = v.object({ text: v.string(), pass: idSchema, signature: hexSchema(64) });
const textSchema = v.pipe(v.string(), v.parseJson(), cardSchema);

/** Who a peer is in one room. Its id follows from its key, yet the server cannot link it to its id in another room. */
export class Passport {
  readonly id: string;
  readonly tag?: string;
  private readonly pass: string;

  /** @param token given only by a place that an earlier release stored */
  constructor(
    private readonly secret: string,
    private readonly seal: Seal,
    private readonly signer: Signer,
    readonly token = digestOf(`p2d2 token ${secret} ${signer.secret}`),
  ) {
    [this.pass, this.tag] = [digestOf(token), this.tagOf(signer.key)];
    this.id = peerIdOf(this.pass, this.tag);
  }

  close(card: Card): string {
    const text = JSON.stringify(card);
    const signature = this.signer.sign('p2d2 card', this.id, text);
    return this.seal.close(`card ${this.id}`, { text, pass: this.pass, signature });
  }

  /** Undefined unless the card is signed by the key that this id follows from. */
  async open(peer: string, box: string): Promise<Card | undefined> {
    const signed = this.seal.open(`card ${peer}`, box, signedSchema);
    const { success, output: card } = v.safeParse(textSchema, signed?.text);
    if (!signed || !success || peer !== peerIdOf(signed.pass, this.tagOf(card.identity))) return undefined;
    return (await isSignedBy(card.identity, signed.signature, 'p2d2 card', peer, signed.text))
      ? card
      : undefined;
  }

  private tagOf(key: string): string | undefined {
    return namesFounder(this.secret) ? digestOf(`p2d2 tag ${this.secret} ${key}`) : undefined;
  }
}
