import type { Declared, Guard, Release } from './release.ts';

/** A fault of the program, never of its user: something was about to leave that must not. */
export class GateError extends Error {
  override readonly name = 'GateError';
}

/** What has been declared, and which guards have passed. Forgetting a check is thus an error, and not a leak. */
export class Clearance {
  private readonly declared: Map<string, Declared>;
  private readonly passed = new Set<Guard>();

  constructor(declared: readonly Declared[]) {
    this.declared = new Map(declared.map((release) => [release.id, release]));
  }

  /** For the code that has just made the check. */
  pass(guard: Guard): void {
    this.passed.add(guard);
  }

  hasPassed(guard: Guard): boolean {
    return this.passed.has(guard);
  }

  find(id: string): Declared | undefined {
    return this.declared.get(id);
  }

  /** Throws unless it may leave now. It goes by the declaration, so a caller cannot bring a weaker guard. */
  admit({ id }: Pick<Release, 'id'>, form?: Release['form']): Declared {
    const release = this.declared.get(id);
    if (!release) throw new GateError(`"${id}" was not sent: the study does not declare it.`);
    if (!this.passed.has(release.guard))
      throw new GateError(`"${id}" was not sent: it leaves only after ${release.guard.after}.`);
    if (form && release.form !== form)
      throw new GateError(`"${id}" was not sent: it is declared as ${release.form}, and not as ${form}.`);
    return release;
  }
}
