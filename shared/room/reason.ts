// What a peer says of a fault. Of one that is its own, the room gets a single bit until its user tells more.
import { RelayedError, isOwnFault, noticeOf, OWN_FAULT, shareableOf } from '#shared/errors.ts';
import type { Seat } from '#shared/network/link.ts';
import { MAX_REASON } from './notes.ts';
import type { Failure } from './part.ts';

export function failureOf(error: unknown, { names, self }: Seat): Failure {
  const [notice, words] = [noticeOf(error), shareableOf(error)];
  if (isOwnFault(error)) return { ...notice, reason: `${names[self]} ${OWN_FAULT}`, withheld: words };
  const reason = error instanceof RelayedError ? words : `${names[self]} reports: ${words}`;
  return { ...notice, reason: reason.slice(0, MAX_REASON) };
}

/** Permission to tell a reason ends when the reason or the plan changes, so a host cannot ask again by editing it. */
export class Discretion {
  /** Exactly what would be told. */
  reason?: string;
  private digest = '';
  private isAllowed = false;

  get told(): string | undefined {
    return this.isAllowed ? this.reason : undefined;
  }

  follow(digest: string, fault?: string | null): void {
    const reason = fault?.slice(0, MAX_REASON) || undefined;
    this.isAllowed &&= digest === this.digest && reason === this.reason;
    [this.digest, this.reason] = [digest, reason];
  }

  /** @param shown the words that the user saw, which may be out of date */
  allow(shown: string): void {
    this.isAllowed = shown === this.reason;
  }
}
