import type { Table } from '#shared/data/table.ts';
import type { LoneRows } from '#shared/design/lone-rows/find.ts';
import { REGRESSION, type Plan } from '#shared/plan/plan.ts';
import {
  fewRowsWarning,
  identifierWarning,
  rareLevelsWarning,
  risksOver,
  studyWarnings,
} from '#shared/privacy/disclosure.ts';
import type { Study } from '#shared/study/study.ts';
import { listed, present } from '#shared/wording.ts';
import type { Planned } from './index.ts';
import { Site } from './site.ts';
import { intakeFor } from './use.ts';

function warningsOf(site: Site, planned: Planned, lone: Set<number>): (string | false)[] {
  const { kind, analysis, spec } = planned;
  const table = site.tableFor(planned);
  if (kind === REGRESSION) return studyWarnings(table, spec as Study, lone);
  const { rows, categories = [] } = intakeFor(analysis, spec, table);
  if (rows.length === 0) return [];
  return [
    fewRowsWarning(rows.length),
    rareLevelsWarning(categories),
    identifierWarning(table, analysis.columns(spec)),
  ];
}

/** Each warning once, with the analyses that it holds for. */
function planWarnings(shard: Table, plan: Plan, lone: Set<number>): string[] {
  const [site, names] = [new Site(shard, plan), new Map<string, string[]>()];
  for (const planned of site.analyses)
    for (const warning of present(warningsOf(site, planned, lone)))
      names.set(warning, [...(names.get(warning) ?? []), planned.name]);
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
  return risksOver(shard, (table, lone) => planWarnings(table, plan, lone), peers, loneRows, publicRows);
}
