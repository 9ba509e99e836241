import { planFileOf, type PlanFile } from '#shared/analyses/plan-file.ts';
import type { Table } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import type { Plan } from '#shared/plan/plan.ts';
import { draftOn } from './draft-plan.ts';

const SHOWN = 5;

const shown = (value: unknown): string =>
  value === undefined ? 'absent' : JSON.stringify(value).slice(0, 200);

function differences(approved: unknown, offered: unknown, path = ''): string[] {
  if (JSON.stringify(approved) === JSON.stringify(offered)) return [];
  const isNested = (value: unknown): boolean =>
    value instanceof Object && (!Array.isArray(value) || path === 'analyses');
  if (!isNested(approved) || !isNested(offered))
    return [`${path} is ${shown(offered)}, and was approved as ${shown(approved)}`];
  const [ours, theirs] = [approved, offered].map((value) => new Map(Object.entries(value as object)));
  // Each derived column may use those before it, so their order counts.
  if (path === 'derive' && String([...ours.keys()]) !== String([...theirs.keys()]))
    return differences([...ours.keys()], [...theirs.keys()], path);
  return [...new Set([...ours.keys(), ...theirs.keys()])].flatMap((key) =>
    differences(
      ours.get(key),
      theirs.get(key),
      path === 'analyses' ? `analysis ${Number(key) + 1}` : path ? `${path}: ${key}` : key,
    ),
  );
}

/**
 * Gives a check that throws on any other plan. What the file leaves open, such as a column's type, this table settles.
 * A plan that was saved from a room leaves nothing open, so it needs no table that could settle it.
 */
export async function approvalOf(file: PlanFile, table: Table): Promise<(plan: Plan) => void> {
  const drafted = await draftOn(file, [table]).then(
    ({ plan }) => planFileOf(plan),
    (error: unknown) => (error instanceof InputError ? error : Promise.reject(error)),
  );
  return (plan) => {
    const offered = planFileOf(plan);
    if (differences(file, offered).length === 0) return;
    if (drafted instanceof InputError)
      throw new InputError(
        `The room’s plan cannot be compared with the approved one. ${drafted.message} Ask the host for the plan as its room saves it.`,
      );
    const found = differences(drafted, offered);
    const more = found.length > SHOWN ? `; and ${found.length - SHOWN} more` : '';
    if (found.length > 0)
      throw new InputError(
        `The room’s plan is not the approved one, so this peer has left: ${found.slice(0, SHOWN).join('; ')}${more}.`,
      );
  };
}
