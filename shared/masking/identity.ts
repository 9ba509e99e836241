// What binds a mask key to its peer. A relaying peer can forge neither a signature nor a committed nonce.
import { ed25519, x25519 } from '@noble/curves/ed25519.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, hexToBytes, randomBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { identityKeyOf, sign, verify } from '#ciphers';

/** What is known of a seat before its epoch begins. */
export interface Credential {
  /** Its Ed25519 key. */
  identity: string;
  /** A commitment: the digest of its nonce, so that it cannot choose the nonce once it has seen the others'. */
  commitment: string;
}

/** What an agent in a room needs to vouch for its own mask key, and to check the others'. */
export interface Keyring {
  secret: string;
  /** Its nonce in the draw of mask partners. */
  nonce: string;
  seats: readonly Credential[];
}

const hashOf = (...parts: unknown[]): Uint8Array => sha256(utf8ToBytes(JSON.stringify(parts)));

/** 256 random bits, as hexadecimal: an identity's secret, or a nonce. */
export const newKeySecret = (): string => bytesToHex(randomBytes(32));
export const identityOf = (secret: string): string => bytesToHex(identityKeyOf(hexToBytes(secret)));
export const commitmentOf = (nonce: string): string => bytesToHex(hashOf('p2d2 commitment', nonce));

/** An identity's secret at work. A statement's first part says what it is, so that no signature serves twice. */
export class Signer {
  readonly key: string;
  readonly #secret: Uint8Array;

  constructor(readonly secret: string) {
    this.#secret = hexToBytes(secret);
    this.key = bytesToHex(identityKeyOf(this.#secret));
  }

  sign(...statement: unknown[]): string {
    return bytesToHex(sign(this.#secret, hashOf(...statement)));
  }
}

/** A secret that only the holders of these two identities can work out. */
export function pairSecret({ secret }: Signer, key: string): string {
  const { toMontgomery, toMontgomerySecret } = ed25519.utils;
  return bytesToHex(
    x25519.getSharedSecret(toMontgomerySecret(hexToBytes(secret)), toMontgomery(hexToBytes(key))),
  );
}

export const isSignedBy = (key: string, signature: string, ...statement: unknown[]): Promise<boolean> =>
  verify(hexToBytes(key), hashOf(...statement), hexToBytes(signature)).catch(() => false);

/** Signs and checks the mask keys of one epoch. Its commitments are new, so no signature serves in another. */
export class Notary {
  private readonly context: string;

  /** @param plan a digest of what is to be run */
  constructor(
    private readonly keyring: Keyring,
    plan: string,
  ) {
    const seats = keyring.seats.map(({ identity, commitment }) => [identity, commitment]);
    this.context = bytesToHex(hashOf(plan, seats));
  }

  sign(agent: number, key: string): string {
    return new Signer(this.keyring.secret).sign('p2d2 mask key', this.context, agent, key);
  }

  isSigned(agent: number, key: string, signature = ''): Promise<boolean> {
    return isSignedBy(
      this.keyring.seats[agent].identity,
      signature,
      'p2d2 mask key',
      this.context,
      agent,
      key,
    );
  }

  isCommittedTo(agent: number, nonce: string): boolean {
    return commitmentOf(nonce) === this.keyring.seats[agent].commitment;
  }
}

/** Six groups of four digits, to be read aloud: about 80 bits of a hash of these identities, in any order. */
export function fingerprintOf(identities: readonly string[]): string {
  const hash = BigInt(`0x${bytesToHex(hashOf('p2d2 fingerprint', identities.toSorted()))}`);
  return String(hash % 10n ** 24n)
    .padStart(24, '0')
    .replace(/\d{4}(?!$)/g, '$& ');
}
