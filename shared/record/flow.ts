// What became of the rows, from those read to those of each analysis.
import type { PlanRecord } from '#shared/plan/record.ts';
import { present } from '#shared/wording.ts';
import { INDENT, type Grid } from './blocks.ts';
import type { Chapter } from './presenter.ts';

const WITHHELD = 'withheld';

export interface Stage {
  label: string;
  rows: string;
  /** Since the stage before. */
  excluded?: string;
  /** Why, for a step. */
  reason?: string;
  /** The condition of an analysis. */
  where?: string;
}

export interface Flow {
  steps: Stage[];
  /** Analyses with one condition and as many rows share a stage. */
  ends: Stage[];
}

export function flowOf({ flow, completeRows, plan }: PlanRecord, chapters: readonly Chapter[]): Flow {
  const figure = (rows: number | null): string =>
    rows?.toLocaleString('en') ?? (plan.privacy ? 'not counted' : WITHHELD);
  // Only of two counts that are both shown, so that no difference gives away a third.
  const lost = (from: number | null, to: number | null): string =>
    figure(from === null || to === null ? null : from - to);
  const counts = [
    ...flow.map(({ step, rows }, at) => ({
      label: at === 0 ? 'Rows read' : step,
      rows,
      reason: `${step} is false or unknown`,
    })),
    ...(completeRows === undefined
      ? []
      : [{ label: 'Complete for every analysis', rows: completeRows, reason: 'A missing cell' }]),
  ];
  const steps = counts.map(({ label, rows, reason }, at) => ({
    label,
    rows: figure(rows),
    ...(at > 0 && { excluded: lost(counts[at - 1].rows, rows), reason }),
  }));

  const ends = new Map<string, Stage>();
  const cohort = counts.at(-1)?.rows ?? null;
  for (const { name, where, outline } of chapters) {
    if (!outline) continue;
    const key = `${outline.rows} ${where}`;
    const earlier = ends.get(key);
    ends.set(key, {
      label: earlier ? `${earlier.label}, ${name}` : name,
      rows: `${plan.privacy ? 'about ' : ''}${figure(outline.rows)}`,
      ...(where !== null && { where }),
      excluded: lost(cohort, outline.rows),
    });
  }
  return { steps, ends: [...ends.values()] };
}

export function flowGrid({ steps, ends }: Flow): Grid {
  const cells = ({ rows, excluded }: Stage): string[] => [rows, excluded ?? ''];
  const rows = [
    ...steps.map((step) => [step.label, ...cells(step)]),
    ...ends.map((end) => [`${INDENT}${end.label}${end.where ? ` (where ${end.where})` : ''}`, ...cells(end)]),
  ];
  return {
    title: 'Flow of rows',
    rows: [['Step', 'Rows', 'Excluded'], ...rows],
    note: present([
      steps.length > 1 && 'A step excludes the rows that fail it, or lack a cell to tell.',
      ends.length > 0 &&
        'Each analysis starts from the last step, and excludes the rows that fail its own condition or lack a cell that it needs.',
      rows.some((row) => row.includes(WITHHELD, 1)) &&
        'A count is withheld where it, or its difference from another, would be small.',
    ]).join(' '),
  };
}
