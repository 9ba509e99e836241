import { isOwnFault, messageOf, RelayedError } from '#shared/errors.ts';
import { WireError } from '#shared/network/mailroom.ts';
import type { Failure } from '#shared/plan/record.ts';

/** For a part of an analysis that the rest can do without. It catches only what every site meets at the same step. */
export async function attempt<T>(work: () => Promise<T> | T): Promise<T | Failure> {
  try {
    return await work();
  } catch (error) {
    if (isOwnFault(error) || error instanceof RelayedError || error instanceof WireError) throw error;
    return { error: messageOf(error) };
  }
}
