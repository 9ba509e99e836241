import { draftPlan, isPrivatePlan } from '#shared/analyses/plan-file.ts';
import type { Table } from '#shared/data/table.ts';
import type { Plan } from '#shared/plan/plan.ts';
import { withKeys } from './remedies.ts';
import { rowByRow } from './row-by-row.ts';

/** Gives the tables as the plan reads them, too. */
export async function draftOn(
  file: unknown,
  tables: readonly Table[],
  onNotice?: (message: string) => void,
): Promise<{ plan: Plan; shards: readonly Table[] }> {
  const shards = isPrivatePlan(file)
    ? await Promise.all(tables.map((table) => rowByRow(table, onNotice)))
    : tables;
  const { plan, notices } = draftPlan(file, shards);
  for (const notice of notices) onNotice?.(withKeys(notice));
  return { plan, shards };
}
