// A plan as one site's table meets it. Nothing here leaves the site.
import { applyCohort, keepRows, narrow } from '#shared/cohort/apply.ts';
import type { Table } from '#shared/data/table.ts';
import { loneRowsAmong, type LoneRows } from '#shared/design/lone-rows/find.ts';
import type { Entry, Plan } from '#shared/plan/plan.ts';
import { loneRowsRule, type Demands } from '#shared/privacy/demands.ts';
import { releasedRowsOf, type ReleasedRows } from '#shared/release/row-sets.ts';
import type { Intake } from './analysis.ts';
import { completeRows, linesOf, intakeFor } from './use.ts';
import { analysesOf, within, type Planned } from './index.ts';

const extended = (table: Table, { analysis, spec }: Planned): Table =>
  analysis.extend?.(spec, table) ?? table;

export class Site {
  /** The rows read, then those left after each step of `include`. */
  readonly flow: number[];
  /** With the derived columns, and under `sameRows` only the complete rows. */
  readonly cohort: Table;

  constructor(
    shard: Table,
    readonly plan: Plan,
    readonly analyses: readonly Planned[] = analysesOf(plan),
  ) {
    const { table, flow } = applyCohort(shard, plan, plan.privacy !== null);
    const sharing = plan.sameRows ? analyses : [];
    const needed = sharing.flatMap(({ analysis, spec }) => analysis.needs(spec));
    this.flow = flow;
    this.cohort =
      needed.length > 0 ? keepRows(table, completeRows(sharing.reduce(extended, table), needed)) : table;
  }

  /** Made anew each time, so that only the analyses at work hold their rows. */
  tableFor(entry: Pick<Entry, 'where'> | Planned): Table {
    const { where } = entry;
    const table =
      where === null ? this.cohort : narrow(this.cohort, where, this.plan, this.plan.privacy !== null);
    return 'analysis' in entry ? extended(table, entry) : table;
  }

  /** Gives each analysis's table and use in turn. It throws the first fault. */
  *uses(): Iterable<Planned & { table: Table; use: Intake }> {
    for (const planned of this.analyses) {
      yield within(this.plan, planned.name, () => {
        const table = this.tableFor(planned);
        return { ...planned, table, use: intakeFor(planned.analysis, planned.spec, table) };
      });
    }
  }

  /** Of the whole plan: each analysis is held against earlier runs, and against the analyses before it. */
  loneRows(demands?: Demands, earlier: readonly ReleasedRows[] = []): LoneRows | undefined {
    if (!loneRowsRule(this.plan, demands)) return undefined;
    const [released, lines, messages] = [[...earlier], new Set<number>(), new Array<string>()];
    for (const { name, table, use } of this.uses()) {
      const sets = linesOf(table, use);
      const found = use.loneRows
        ? use.loneRows(demands, released)
        : loneRowsAmong(table, sets, use, released);
      released.push(releasedRowsOf(table, sets));
      if (!found || found.lines.every((line) => lines.has(line))) continue;
      for (const line of found.lines) lines.add(line);
      messages.push(this.analyses.length > 1 ? `Analysis "${name}": ${found.message}` : found.message);
    }
    return lines.size > 0
      ? { lines: [...lines].sort((a, b) => a - b), message: joined(messages) }
      : undefined;
  }
}

/** Says the sentences that the messages share once, at the end. */
function joined(messages: readonly string[]): string {
  const sentences = messages.flatMap((message) => message.split(/(?<=\.) (?=Your sums|Only similar)/));
  return sentences.filter((sentence, at) => sentences.lastIndexOf(sentence) === at).join(' ');
}
