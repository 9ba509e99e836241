import * as v from 'valibot';
import { InputError } from '#shared/errors.ts';
import type { Safeguards } from '#shared/plan/plan.ts';

/** Checks an analysis's options by their schema, and names the first that is wrong. */
export function parseOptions<Spec>(schema: v.GenericSchema<unknown, Spec>, input: unknown): Spec {
  const parsed = v.safeParse(schema, input, { abortEarly: true });
  if (parsed.success) return parsed.output;
  const [issue] = parsed.issues;
  const key = v.getDotPath(issue);
  if (!key) throw new InputError(`${issue.message.slice(0, 200)}.`);
  throw new InputError(
    issue.input === undefined ? `It needs "${key}".` : `Its "${key}": ${issue.message.slice(0, 200)}.`,
  );
}

/** For an analysis of exact sums. */
export function refusePrivacy({ privacy }: Safeguards, title: string): void {
  if (privacy)
    throw new InputError(
      `${title} needs exact totals, which differential privacy does not release: give one or the other.`,
    );
}
