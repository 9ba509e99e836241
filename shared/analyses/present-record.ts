// A whole record, through what each kind of analysis says of its own result.
import { isFailure, type PlanRecord } from '#shared/plan/record.ts';
import { note, section, type Block, type Medium } from '#shared/record/blocks.ts';
import { htmlDocument } from '#shared/record/html.ts';
import { terminalText } from '#shared/record/terminal.ts';
import { analysesOf } from './index.ts';

export function presentRecord({ plan, results }: PlanRecord, medium: Medium): Block[] {
  return analysesOf(plan).map(({ name, analysis }) => {
    const result = results[name];
    return section(name, isFailure(result) ? note(result.error, 'error') : analysis.present(result, medium));
  });
}

export const recordText = (record: PlanRecord): string => terminalText(presentRecord(record, 'terminal'));

export const recordHtml = (record: PlanRecord): string =>
  htmlDocument(record.title ?? 'Analyses', presentRecord(record, 'report'));

/** The plan's own, and each result's under its name. */
export const warningsIn = ({ warnings, results }: PlanRecord): string[] => [
  ...warnings,
  ...Object.entries(results).flatMap(([name, result]) =>
    (Object(result).warnings ?? []).map((warning: string) => `Analysis "${name}": ${warning}`),
  ),
];

/** Why a record has not converged, a sentence or more for each analysis. */
export const shortfallsOf = ({ plan, results }: PlanRecord): string[] =>
  analysesOf(plan).flatMap(({ name, analysis }) => {
    const result = results[name];
    if (isFailure(result)) return `Analysis "${name}" failed. ${result.error}`;
    return analysis.isSound?.(result) === false ? `Analysis "${name}" ended short of its optimum.` : [];
  });
