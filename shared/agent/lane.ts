// Runs one analysis of a plan, whatever its kind.
import type { Lane, Supervision } from '#shared/analyses/analysis.ts';
import type { Site } from '#shared/analyses/site.ts';
import { linesOf, plainUse, intakeFor } from '#shared/analyses/use.ts';
import { matchKey } from '#shared/data/table.ts';
import { countSeries } from '#shared/design/counts/series.ts';
import { InputError, isOwnFault, noticeOf, RelayedError } from '#shared/errors.ts';
import { WireError } from '#shared/network/mailroom.ts';
import { hasSteps } from '#shared/plan/plan.ts';
import { isSmall } from '#shared/privacy/demands.ts';
import type { PlanGate } from '#shared/release/linked-gate.ts';
import { GUARDS } from '#shared/release/release.ts';
import { releasedRowsOf, type ReleasedRows } from '#shared/release/row-sets.ts';
import { columnFinder } from '#shared/study/columns.ts';
import type { CohortCounts } from './cohort-counts.ts';
import type { Checkpoint, PlanEvent } from './events.ts';
import type { RowSet } from './row-sets.ts';

/** What the analyses of one run share. */
export interface Run extends Supervision {
  gate: PlanGate;
  site: Site;
  /** Absent for a plan of one study. */
  sets?: readonly RowSet[];
  cleared: Promise<CohortCounts & { minimum: number | null }>;
  /** It grows with each analysis, so that the later are held against the earlier. */
  released: ReleasedRows[];
  /** Of the analyses that have begun. */
  endings: Promise<Ending>[];
  starts?: readonly (Checkpoint | undefined)[];
  observe?: (event: PlanEvent) => void;
}

export interface Ending {
  /** Its result, or a `Failure`. */
  shared: unknown;
  own?: unknown;
  isSound: boolean;
  error?: unknown;
  /** Whether the other sites may not have met that error, so that they would hold another record. */
  isFatal?: boolean;
  warnings: string[];
  depth: number;
  exchanges: number;
}

function checkSize(rows: number | undefined, minimum: number | null): void {
  if (rows === 0)
    throw new InputError(
      'No site has a row for this analysis. Check its conditions, and the columns with missing cells.',
    );
  if (rows && isSmall(rows, minimum ?? 0))
    throw new InputError(
      `Over all sites, fewer than ${minimum} rows are left for this analysis, so the totals could show their values. Only counts were sent.`,
    );
}

/** @param depth of the analysis that it had to wait for */
export async function runLane(run: Run, at: number, depth = 0): Promise<Ending> {
  const { site, sets, released } = run;
  const { analysis, spec, ...entry } = site.analyses[at];
  const observe = (event: PlanEvent): void => {
    run.observe?.(Object.assign(event, { analysis: at }));
  };
  const warnings: string[] = [];
  let minimum: number | null = null;
  const cleared = run.cleared.then((counts) => checkSize(counts.sizes?.[at], (minimum = counts.minimum)));
  const declared = analysis.releases(spec, run.gate.seat.graph.size);
  const gate = run.gate.gateOf(at, { declared, observe, turn: run.turn }, cleared);
  const ended = (ending: Omit<Ending, 'warnings' | 'depth' | 'exchanges'>): Ending => {
    observe({ type: 'ended', hasFailed: 'error' in ending });
    return {
      ...ending,
      warnings: [...new Set(warnings)].map((warning) => `Analysis "${entry.name}": ${warning}`),
      depth: gate.depth,
      exchanges: 'error' in ending ? 0 : gate.exchanges,
    };
  };
  try {
    const table = site.tableFor(site.analyses[at]);
    gate.follow(depth);
    if (sets) gate.pass(GUARDS.loneRows);
    if (!hasSteps(site.plan)) gate.pass(GUARDS.cohort);

    // The names of a derived category could spell one row's cell, so its steps are counted before they leave.
    const columns = sets && !site.plan.privacy ? analysis.columns(spec) : [];
    const derived = columns.map(columnFinder(table)).filter(({ derivation }) => derivation);
    const use = derived.length > 0 ? intakeFor(analysis, spec, table) : undefined;
    const categories = new Set(use?.categories?.map(({ name }) => matchKey(name)));
    const named = derived.flatMap(({ name, type }) =>
      type === 'text' || categories.has(matchKey(name)) ? name : [],
    );
    if (use && named.length > 0) {
      await gate.open();
      await countSeries(gate, plainUse(table, named, use.rows), [], minimum);
    }

    const lane: Lane = {
      gate,
      table,
      cohort: site.plan,
      supervision: run,
      observe,
      start: run.starts?.[at],
      minimum: () => minimum,
      showsOwnResults: Boolean(
        run.demands?.siteResults ? run.demands.siteResults === 'show' : run.seesAllShards,
      ),
      async resultOf(name) {
        const earlier = await run.endings[site.analyses.findIndex((other) => other.name === name)];
        if (earlier.isFatal) throw earlier.error;
        if (!earlier.isSound)
          throw new InputError(`It needs the analysis "${name}", which gave no sound result.`);
        gate.follow(earlier.depth);
        return earlier.shared;
      },
      otherLines: (column) =>
        sets?.flatMap((set, other) =>
          other !== at && set.columns.has(matchKey(column)) ? [set.lines] : [],
        ) ?? [],
      intend: (lines) => void released.push(releasedRowsOf(table, lines)),
      async count(use, series) {
        await gate.open();
        warnings.push(...(await countSeries(gate, use, series, minimum)));
        gate.pass(GUARDS.termCounts);
        if (!run.seesAllShards)
          observe({ type: 'released', rows: releasedRowsOf(table, linesOf(table, use)) });
      },
    };
    const { shared, own } = await analysis.run(spec, lane);
    return ended({ shared, own, isSound: analysis.isSound?.(shared) ?? true });
  } catch (met) {
    // A site with no names to offer does not wait for the cohort's counts, and may hear of their refusal first.
    const error =
      met instanceof RelayedError
        ? await cleared.then(
            () => met,
            (own: unknown) => own,
          )
        : met;
    const isHereOnly = isOwnFault(error) || error instanceof WireError;
    if (isHereOnly) run.gate.fail(error);
    else gate.quit(error);
    const { message, remedies } = noticeOf(error);
    const isFatal = isHereOnly || error instanceof RelayedError || error === run.gate.failure?.error;
    return ended({ shared: { error: message }, own: { remedies }, isSound: false, error, isFatal });
  }
}
