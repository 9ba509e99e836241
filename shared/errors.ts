/** A mistake in a file, a study or an option. The command line exits with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';

  /** @param shareable what other peers may be told: the same fault, with no cell quoted */
  constructor(
    message: string,
    readonly shareable: string = message,
  ) {
    super(message);
  }
}

/** A run that failed for a named cause. The command line exits with 1. */
export class RunError extends Error {
  override readonly name = 'RunError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
