import { InputError } from '#shared/errors.ts';
import type { Entry, Plan, Safeguards } from '#shared/plan/plan.ts';
import { splitBudget } from '#shared/privacy/accountant.ts';
import { suggestion } from '#shared/study/columns.ts';
import type { Analysis } from './analysis.ts';
import { describe } from './describe/index.ts';
import { regression } from './regression/index.ts';
import { survival } from './survival/index.ts';
import { validate } from './validate/index.ts';

/** By `kind`. A new analysis is a folder, and its name here. */
export const ANALYSES: Record<string, Analysis> = { regression, describe, survival, validate };

export function analysisOf(kind: string): Analysis {
  if (Object.hasOwn(ANALYSES, kind)) return ANALYSES[kind];
  const kinds = Object.keys(ANALYSES);
  throw new InputError(
    `There is no kind of analysis "${kind}". ${suggestion(kind, kinds).replace('It has', 'There are')}`,
  );
}

/** Has a fault name its analysis, unless the plan has no other. */
export function within<T>({ analyses }: { analyses: readonly unknown[] }, name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError) || analyses.length === 1) throw error;
    const [message, shareable] = [error.message, error.shareable].map(
      (words) => `Analysis "${name}": ${words}`,
    );
    throw new InputError(message, shareable, error.remedies);
  }
}

/** Those of each analysis: under differential privacy, with its share of the budget. */
export const safeguardsOf = ({
  minCount,
  privacy,
  dropSilentPeers,
  analyses,
}: Safeguards & { analyses: readonly unknown[] }): Safeguards => ({
  minCount,
  privacy: privacy && { ...privacy, ...splitBudget(privacy, analyses.length) },
  dropSilentPeers,
});

/** An entry of a plan with its kind, and a spec that the kind has checked. */
export interface Planned extends Entry {
  analysis: Analysis;
}

export function analysesOf(plan: Plan): Planned[] {
  const safeguards = safeguardsOf(plan);
  const planned: Planned[] = [];
  for (const entry of plan.analyses)
    within(plan, entry.name, () => {
      const analysis = analysisOf(entry.kind);
      planned.push({ ...entry, analysis, spec: analysis.parse(entry.spec, safeguards, planned) });
    });
  return planned;
}
