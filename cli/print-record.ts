import type { Outcome, PlanOutcome } from '#shared/agent/events.ts';
import { recordText, shortfallsOf, warningsIn } from '#shared/analyses/present-record.ts';
import { RunError } from '#shared/errors.ts';
import { REGRESSION } from '#shared/plan/plan.ts';
import { isFailure } from '#shared/plan/record.ts';
import { ownNotes } from './fit-summary.ts';
import { printable, warn } from './terminal.ts';

/**
 * Prints the record and its warnings, and throws if it falls short.
 * @param sites the name of each outcome's site
 */
export function printRecord(
  outcomes: readonly PlanOutcome[],
  sites: readonly string[],
  asJson?: boolean,
): void {
  const [{ record }] = outcomes;
  console.log(asJson ? JSON.stringify(record, null, 2) : printable(recordText(record)));
  for (const { name, kind } of record.plan.analyses) {
    if (kind !== REGRESSION || isFailure(record.results[name])) continue;
    outcomes.forEach(({ own }, site) => {
      const outcome = { model: record.results[name], ...Object(own[name]) } as Outcome;
      for (const note of ownNotes(outcome)) warn(`Analysis "${name}": ${sites[site]}${note}`, 'note');
    });
  }
  for (const warning of warningsIn(record)) warn(warning);
  if (!record.converged) throw new RunError(shortfallsOf(record).join(' '));
}
