import { declaredIn } from '#shared/analyses/declared-columns.ts';
import { draftPlan, isPrivatePlan, planFileOf, type PlanFile } from '#shared/analyses/plan-file.ts';
import { fileColumns } from '#shared/analyses/review.ts';
import { declaredTable } from '#shared/data/declared.ts';
import type { Table } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import type { Plan } from '#shared/plan/plan.ts';
import { rowByRow } from './row-by-row.ts';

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

function refusal(found: readonly string[]): InputError {
  const more = found.length > SHOWN ? `; and ${found.length - SHOWN} more` : '';
  return new InputError(
    `The room’s plan is not the approved one, so this peer has left: ${found.slice(0, SHOWN).join('; ')}${more}.`,
  );
}

/** Undefined if these columns cannot settle the file. */
function settled(file: unknown, table: Table): Plan | undefined {
  try {
    return draftPlan(file, [table]).plan;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** How a plan differs from a file, of which it is free to settle what is left open, such as a column's type. */
export function departuresFrom(file: PlanFile, plan: Plan): string[] {
  const drafted = settled(file, declaredTable('The room’s plan', declaredIn(plan)));
  return differences(drafted ? planFileOf(drafted) : file, planFileOf(plan));
}

/** Holds a room to the plan file that a site has approved. */
export class Approval {
  private constructor(
    private readonly file: PlanFile,
    private readonly table: Table,
    /** The file as this site's rows settle it. */
    private readonly own?: Plan,
  ) {}

  static async of(file: PlanFile, given: Table): Promise<Approval> {
    const table = isPrivatePlan(file) ? await rowByRow(given) : given;
    return new Approval(file, table, settled(file, table));
  }

  /** Those that it reads, unless the table cannot settle it. */
  get columns(): string[] | undefined {
    return this.own && fileColumns(this.own);
  }

  /** Throws on any other plan. */
  check(plan: Plan): void {
    const offered = planFileOf(plan);
    const departures = differences(this.file, offered).length > 0 ? departuresFrom(this.file, plan) : [];
    const found = this.own && departures.length > 0 ? differences(planFileOf(this.own), offered) : departures;
    if (found.length > 0) throw refusal(found);
  }

  /** The same for the file of a coordinator that has yet to settle it. */
  checkFile(offered: unknown): void {
    const found = differences(this.file, offered);
    if (found.length === 0) return;
    const plan = settled(offered, this.table);
    if (!plan) throw refusal(found);
    this.check(plan);
  }
}
