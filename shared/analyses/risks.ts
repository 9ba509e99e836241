import type { Table } from '#shared/data/table.ts';
import type { LoneRows } from '#shared/design/lone-rows/find.ts';
import { onlyStudy, REGRESSION, type Plan } from '#shared/plan/plan.ts';
import {
  fewRowsWarning,
  identifierWarning,
  rareLevelsWarning,
  risksOver,
  studyWarnings,
} from '#shared/privacy/disclosure.ts';
import { imputes } from '#shared/study/options.ts';
import type { Study } from '#shared/study/study.ts';
import { listed, present } from '#shared/wording.ts';
import { Site } from './site.ts';

/** Each warning once, with the analyses that it holds for. */
function planWarnings(shard: Table, plan: Plan, lone: Set<number>): string[] {
  const names = new Map<string, string[]>();
  for (const { name, kind, analysis, spec, table, use } of new Site(shard, plan).uses()) {
    if (use.rows.length === 0) continue;
    const warnings =
      kind === REGRESSION
        ? studyWarnings(table, spec as Study, lone)
        : [
            fewRowsWarning(use.rows.length),
            rareLevelsWarning(use.categories ?? []),
            identifierWarning(table, analysis.columns(spec)),
          ];
    for (const warning of present(warnings)) names.set(warning, [...(names.get(warning) ?? []), name]);
  }
  return [...names].map(([warning, some]) =>
    some.length < plan.analyses.length ? `In ${listed(some)}: ${warning}` : warning,
  );
}

/** The risks that a site must confirm before Ready, as `risksOver` has them. */
export function disclosureWarnings(
  shard: Table,
  plan: Plan,
  peers: number,
  loneRows?: LoneRows,
  publicRows = 0,
): string[] {
  const study = onlyStudy(plan);
  return risksOver(
    shard,
    (table, lone) =>
      study && !study.inline && !imputes(study)
        ? studyWarnings(table, study, lone)
        : planWarnings(table, plan, lone),
    peers,
    loneRows,
    publicRows,
  );
}
