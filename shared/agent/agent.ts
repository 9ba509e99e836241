import type { Supervision } from '#shared/analyses/analysis.ts';
import { Site } from '#shared/analyses/site.ts';
import type { Table } from '#shared/data/table.ts';
import { refusalOver } from '#shared/design/lone-rows/find.ts';
import type { Keyring } from '#shared/masking/identity.ts';
import type { Link, Seat } from '#shared/network/link.ts';
import { isOneStudy, type Plan } from '#shared/plan/plan.ts';
import { loneRowsRule, minimumOf, ownLevelsRule } from '#shared/privacy/demands.ts';
import { COHORT_COUNTS, PLAN_RELEASES } from '#shared/release/declared/plan.ts';
import { PlanGate } from '#shared/release/linked-gate.ts';
import { declare, GUARDS } from '#shared/release/release.ts';
import { VERSION } from '#shared/version.ts';
import { countCohort, uncounted } from './cohort-counts.ts';
import type { Checkpoint, PlanEvent, PlanOutcome } from './events.ts';
import { runLane, type Ending, type Run } from './lane.ts';
import { rowSetsOf } from './row-sets.ts';
import { sideBySide } from './side-by-side.ts';

export interface AgentTask extends Supervision {
  plan: Plan;
  shard: Table;
  seat: Seat;
  /** One for each neighbour, by its index. */
  links: ReadonlyMap<number, Link>;
  /** In a room: what it signs its mask key with, and checks the others' against. */
  keyring?: Keyring;
  /** By analysis: the last agreed model of an earlier epoch. Nothing else is carried over: that would converge wrongly. */
  starts?: readonly (Checkpoint | undefined)[];
  /** Whether to count the rows read even for a plan of one study, whose model does not need them. */
  keepsFlow?: boolean;
  signal?: AbortSignal;
  observe?: (event: PlanEvent) => void;
}

/** One agent's part in one epoch. A tab, a headless peer, `run`, `fit` and the Lab all run this. */
export async function runAgent(task: AgentTask): Promise<PlanOutcome> {
  const { plan, seat, links, signal, observe } = task;
  signal?.throwIfAborted();
  const declared = declare(PLAN_RELEASES, { plan, keepsFlow: task.keepsFlow || !isOneStudy(plan) });
  const gate = new PlanGate(seat, links, plan.analyses.length, { declared, observe });
  const stop = (): void => gate.close(signal?.reason);
  signal?.addEventListener('abort', stop);
  try {
    const outcome = await runPlan(
      gate,
      task,
      declared.some(({ id }) => id === COHORT_COUNTS.id),
    );
    gate.close(new Error('The epoch is over.'));
    return outcome;
  } catch (error) {
    gate.fail(error);
    throw error;
  } finally {
    signal?.removeEventListener('abort', stop);
  }
}

/** Whoever holds all the shards has no secret from itself, so it looks only on request. Gives the lines that may go. */
function checkLoneRows(
  site: Site,
  { shard, demands, released, seesAllShards, acceptedLines = [], observe }: AgentTask,
): readonly number[] {
  const found = (!seesAllShards || demands?.loneRows) && site.loneRows(demands, released);
  const accepted = new Set(acceptedLines);
  if (!found || found.lines.every((line) => accepted.has(line))) return acceptedLines;
  if (loneRowsRule(site.plan, demands) === 'stop') throw refusalOver(shard, found);
  observe?.({ type: 'notice', ...found });
  return [...acceptedLines, ...found.lines];
}

async function runPlan(gate: PlanGate, task: AgentTask, countsCohort: boolean): Promise<PlanOutcome> {
  const { plan, shard, seat, demands, seesAllShards, keyring } = task;
  // A site's own faults all come before its first message, so that they tell one bit and not one for each analysis.
  const site = new Site(shard, plan);
  const sets =
    countsCohort || !isOneStudy(plan) || site.tableFor(site.analyses[0]) !== site.cohort
      ? rowSetsOf(site)
      : undefined;
  // One study of the file's own columns checks its rows itself, once it has drawn them.
  const acceptedLines = sets ? checkLoneRows(site, task) : task.acceptedLines;
  if (sets) gate.pass(GUARDS.loneRows);

  // A minimum of 1 stops nothing, but has even public rows counted.
  const asked = Math.max(
    demands?.minCount ?? 0,
    Number(!seesAllShards && ownLevelsRule(plan, demands) === 'stop'),
  );
  const cleared = gate.agreeOnKeys(plan, asked, keyring).then(async ({ minCount, time }) => {
    const minimum = plan.privacy ? null : minimumOf(plan, minCount);
    return {
      minimum,
      time,
      ...(countsCohort && sets ? await countCohort(gate, site, sets, minimum) : uncounted(site)),
    };
  });
  cleared.catch((error: unknown) => gate.fail(error));

  const run: Run = {
    ...task,
    acceptedLines,
    released: [...(task.released ?? [])],
    gate,
    site,
    sets,
    cleared,
    endings: [],
  };
  const endings = await sideBySide<Ending>(
    sets?.map(({ cells }) => cells) ?? [0],
    (at, after) => (run.endings[at] = runLane(run, at, after?.depth)),
  );
  const { time, flow, completeRows, warnings } = await cleared;
  const fatal = endings.find(({ isFatal }) => isFatal);
  if (fatal || endings.every((ending) => 'error' in ending)) throw (fatal ?? endings[0]).error;

  const byName = (part: (ending: Ending) => unknown): Record<string, unknown> =>
    Object.fromEntries(plan.analyses.map(({ name }, at) => [name, part(endings[at])]));
  return {
    record: {
      format: 1,
      ...(plan.title && { title: plan.title }),
      date: new Date(time).toISOString(),
      version: VERSION,
      sites: [...seat.names],
      converged: endings.every(({ isSound }) => isSound),
      exchanges: Math.max(...endings.map(({ exchanges }) => exchanges)),
      flow,
      ...(completeRows !== undefined && { completeRows }),
      results: byName(({ shared }) => shared),
      warnings: [...warnings, ...endings.flatMap((ending) => ending.warnings)],
      plan,
    },
    own: byName(({ own }) => own),
  };
}
