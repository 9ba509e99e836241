// What binds a mask key to its peer. A relaying peer can forge neither a signature nor a pledged lot.
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, hexToBytes, randomBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { identityKeyOf, sign, verify } from '#ciphers';

/** What is known of a seat before its epoch begins. */
export interface Credential {
  /** Its Ed25519 key. */
  identity: string;
  /** The digest of its lot, so that it cannot choose the lot once it has seen the others'. */
  pledge: string;
}

/** What an agent in a room needs to vouch for its own mask key, and to check the others'. */
export interface Keyring {
  secret: string;
  /** Its part in the draw of mask partners. */
  lot: string;
  seats: readonly Credential[];
}

const hashOf = (...parts: unknown[]): Uint8Array => sha256(utf8ToBytes(JSON.stringify(parts)));

/** 256 random bits, as hexadecimal: an identity's secret, or a lot. */
export const newKeySecret = (): string => bytesToHex(randomBytes(32));
export const identityOf = (secret: string): string => bytesToHex(identityKeyOf(hexToBytes(secret)));
export const pledgeOf = (lot: string): string => bytesToHex(hashOf('p2d2 pledge', lot));

/** Signs and checks the mask keys of one epoch. Its pledges are new, so no signature serves in another. */
export class Notary {
  private readonly context: string;

  /** @param plan a digest of what is to be run */
  constructor(
    private readonly keyring: Keyring,
    plan: string,
  ) {
    const seats = keyring.seats.map(({ identity, pledge }) => [identity, pledge]);
    this.context = bytesToHex(hashOf(plan, seats));
  }

  async sign(agent: number, key: string): Promise<string> {
    return bytesToHex(await sign(hexToBytes(this.keyring.secret), this.statement(agent, key)));
  }

  isSigned(agent: number, key: string, signature = ''): Promise<boolean> {
    const identity = hexToBytes(this.keyring.seats[agent].identity);
    return verify(identity, this.statement(agent, key), hexToBytes(signature)).catch(() => false);
  }

  isPledged(agent: number, lot: string): boolean {
    return pledgeOf(lot) === this.keyring.seats[agent].pledge;
  }

  private statement(agent: number, key: string): Uint8Array {
    return hashOf('p2d2 mask key', this.context, agent, key);
  }
}

/** Six groups of four digits, to be read aloud: about 80 bits of a hash of these identities, in any order. */
export function fingerprintOf(identities: readonly string[]): string {
  const hash = BigInt(`0x${bytesToHex(hashOf('p2d2 fingerprint', identities.toSorted()))}`);
  return String(hash % 10n ** 24n)
    .padStart(24, '0')
    .replace(/\d{4}(?!$)/g, '$& ');
}
