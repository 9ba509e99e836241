// A whole record, through what each kind of analysis says of its own result.
import type { Model } from '#shared/model/model.ts';
import { isOneStudy } from '#shared/plan/plan.ts';
import { isFailure, type PlanRecord } from '#shared/plan/record.ts';
import { blocksOf, group, note, section, text, type Block, type Medium } from '#shared/record/blocks.ts';
import { htmlDocument } from '#shared/record/html.ts';
import { planMethods } from '#shared/record/methods.ts';
import { forAPaper } from '#shared/record/paper.ts';
import {
  alertsOf,
  chapterBlocks,
  comparisonsOf,
  derivedSection,
  factsOf,
  flowSection,
} from '#shared/record/parts.ts';
import type { Chapter } from '#shared/record/presenter.ts';
import { planScript } from '#shared/record/script.ts';
import { terminalText } from '#shared/record/terminal.ts';
import { analysesOf } from './index.ts';
import { reportHtml } from './regression/present/report.ts';

export const chaptersOf = ({ plan, results }: PlanRecord): Chapter[] =>
  analysesOf(plan).map((planned) => {
    const [{ analysis }, result] = [planned, results[planned.name]];
    if (isFailure(result)) return { ...planned, result, error: result.error, isSound: false };
    return {
      ...planned,
      result,
      outline: analysis.outline?.(result),
      isSound: analysis.isSound?.(result) ?? true,
    };
  });

export const titleOf = ({ title }: PlanRecord): string => title || 'Results of the plan';

/** The model, if the plan is one regression and no more. */
export function onlyModel({ plan, results }: PlanRecord): Model | undefined {
  const result = results[plan.analyses[0].name];
  return isOneStudy(plan) && !isFailure(result) ? (result as Model) : undefined;
}

export const recordInR = (record: PlanRecord): string => planScript(record.plan, chaptersOf(record));

export function paperOf(record: PlanRecord, medium: Medium): Block[] {
  const script = { code: recordInR(record), note: 'The script repeats the plan on the pooled rows.' };
  return forAPaper(planMethods(record, chaptersOf(record)).join('\n\n'), script, 'plan', medium);
}

export function recordHtml(record: PlanRecord): string {
  const model = onlyModel(record);
  if (model) return reportHtml(model);
  const chapters = chaptersOf(record);
  const comparisons = comparisonsOf(record, chapters);
  const firstModel = chapters.find(({ outline }) => outline?.effects);
  const blocks = blocksOf(
    factsOf(record),
    alertsOf(record, chapters),
    flowSection(record, chapters),
    derivedSection(record),
    chapters.map((chapter) => [
      chapter === firstModel && comparisons.length > 0 && section('Models side by side', comparisons),
      section(chapter.name, chapterBlocks(chapter, 'report')),
    ]),
    paperOf(record, 'report'),
  );
  return htmlDocument(titleOf(record), blocks, { hasContents: true });
}

/** For a terminal. Of several models it gives only the effects. */
export function recordText(record: PlanRecord): string {
  const chapters = chaptersOf(record);
  if (onlyModel(record)) return terminalText(chapters[0].analysis.present(chapters[0].result, 'terminal'));
  const models = chapters.filter(({ outline }) => outline?.effects);
  const brief = models.length > 1 ? models : [];
  return terminalText(
    blocksOf(
      text(record.title),
      factsOf(record),
      flowSection(record, chapters),
      chapters.map(
        (chapter) => !brief.includes(chapter) && section(chapter.name, chapterBlocks(chapter, 'terminal')),
      ),
      comparisonsOf(record, brief, 1),
      brief.length > 0 && group(note('The report and the record have each model in full.')),
    ),
  );
}

/** The plan's own, and each result's under its name. */
export const warningsIn = ({ warnings, results }: PlanRecord): string[] => [
  ...warnings,
  ...Object.entries(results).flatMap(([name, result]) =>
    (Object(result).warnings ?? []).map((warning: string) => `Analysis "${name}": ${warning}`),
  ),
];

/** Why a record has not converged, a sentence or more for each analysis. */
export const shortfallsOf = (record: PlanRecord): string[] =>
  chaptersOf(record).flatMap(({ name, error, isSound }) =>
    isSound
      ? []
      : `Analysis "${name}" ${error === undefined ? 'ended short of its optimum.' : `failed. ${error}`}`,
  );
