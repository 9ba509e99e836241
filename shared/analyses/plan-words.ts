// A plan in plain words, for a site to agree to.
import type { Plan } from '#shared/plan/plan.ts';
import { OPTIONS } from '#shared/study/options.ts';
import type { Option } from '#shared/study/option.ts';
import type { Planned } from './index.ts';
import type { PlanReview } from './review.ts';

export interface PlanLine {
  label: string;
  value: string;
  /** Of the site's own, after this step. */
  rows?: number;
}

const SAFEGUARDS = ['minCount', 'privacy', 'dropSilentPeers'] as const;
const SAFEGUARD_LABELS = new Set(SAFEGUARDS.map((name) => OPTIONS[name].line));

/** All but its analyses. */
export function linesOfPlan(plan: Plan, review?: PlanReview): PlanLine[] {
  const { title, derive, include, sameRows, privacy, analyses } = plan;
  const safeguards = SAFEGUARDS.flatMap((name) => {
    const { line, says }: Option = OPTIONS[name];
    const words = says?.(plan[name], Object(plan));
    const isShared = name === 'privacy' && privacy && analyses.length > 1;
    return words ? { label: line, value: isShared ? `${words}. The analyses share this budget` : words } : [];
  });
  return [
    ...(title ? [{ label: 'Title', value: title }] : []),
    ...derive.map(({ name, expression }) => ({ label: 'Derive', value: `${name} = ${expression}` })),
    ...include.map((value, at) => ({ label: 'Include', value, rows: review?.flow[at + 1] })),
    ...(sameRows
      ? [{ label: 'Same rows', value: 'Those complete for every analysis', rows: review?.completeRows }]
      : []),
    ...safeguards,
  ];
}

/** The first says what it is. */
export function linesOfAnalysis({ analysis, spec, where }: Planned): PlanLine[] {
  const lines = analysis.describe(spec).filter(({ label }) => !SAFEGUARD_LABELS.has(label));
  return where === null ? lines : lines.toSpliced(1, 0, { label: 'Where', value: where });
}
