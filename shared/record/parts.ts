// The parts of a record that span its analyses, and each analysis as a part.
import type { PlanRecord } from '#shared/plan/record.ts';
import {
  blocksOf,
  columns,
  drawing,
  note,
  section,
  table,
  text,
  type Block,
  type Medium,
  type Section,
} from './blocks.ts';
import { flowChart } from './charts/flow.ts';
import { flowGrid, flowOf } from './flow.ts';
import type { Chapter } from './presenter.ts';
import { sideBySide } from './side-by-side.ts';

export function factsOf({ date, version, sites, plan }: PlanRecord): Block {
  const { privacy, minCount } = plan;
  const facts: [string, string][] = [
    ['Date', date.replace(/T(\d\d:\d\d).*Z$/, ' $1 UTC')],
    ['Sites', sites.join(', ')],
    ['Software', `p2d2 ${version}`],
  ];
  if (privacy)
    facts.push([
      'Differential privacy',
      `ε = ${privacy.epsilon} and δ = ${privacy.delta}, for the whole plan`,
    ]);
  else if (minCount) facts.push(['Minimum count', String(minCount)]);
  return { kind: 'facts', facts };
}

/** What a reader must know before any result. */
export const alertsOf = ({ warnings }: PlanRecord, chapters: readonly Chapter[]): Block[] =>
  blocksOf(
    chapters.map(({ name, error, isSound }) =>
      note(!isSound && `"${name}" ${error === undefined ? 'did not converge' : 'gave no result'}.`, 'error'),
    ),
    warnings.map((warning) => note(warning, 'warning')),
  );

export function flowSection(record: PlanRecord, chapters: readonly Chapter[]): Section {
  const flow = flowOf(record, chapters);
  return section(
    'Flow of rows',
    columns(
      drawing((width) => flowChart(flow, width)),
      table(flowGrid(flow)),
    ),
  );
}

export function derivedSection({ plan: { derive } }: PlanRecord): Section | false {
  const items = derive.map(({ name, expression }) => `${name} = ${expression}`);
  return items.length > 0 && section('Derived columns', { kind: 'list', label: 'Derived columns', items });
}

/** @param fewest the models that an outcome needs for a table */
export const comparisonsOf = ({ plan }: PlanRecord, chapters: readonly Chapter[], fewest = 2): Section[] =>
  sideBySide(chapters, fewest, plan.privacy !== null).map((grid) => section(grid.title, table(grid)));

export function chapterBlocks(
  { analysis, result, error, where, outline }: Chapter,
  medium: Medium,
  own?: unknown,
): Block[] {
  const title = outline?.title ?? analysis.title;
  return blocksOf(
    text(`${title}${where === null ? '' : `, where ${where}`}.`),
    error === undefined
      ? analysis.present(result, medium, own)
      : { kind: 'note', tone: 'error', text: `No result. ${error}`, remedies: Object(own).remedies },
  );
}
