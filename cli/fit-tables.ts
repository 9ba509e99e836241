import { splitTable, type Table } from '#shared/data/table.ts';
import { UNITS_ADVICE } from '#shared/design/outliers.ts';
import { InputError } from '#shared/errors.ts';
import { studyOutcome, type Outcome, type PlanEvent, type PlanOutcome } from '#shared/agent/events.ts';
import { federatePlan } from '#shared/agent/federate.ts';
import { buildTopology, type TopologyName } from '#shared/graph/topologies.ts';
import type { Model } from '#shared/model/model.ts';
import { planOf, type Plan } from '#shared/plan/plan.ts';
import { checkedDemands, type Rule } from '#shared/privacy/demands.ts';
import type { StudyOptions } from '#shared/study/draft.ts';
import type { Study } from '#shared/study/study.ts';
import { counted } from '#shared/wording.ts';
import { withFlags } from './remedies.ts';
import { reviewTables } from './review-tables.ts';

const MAX_AGENTS = 500;
const MOST_FINDINGS = 6;

export interface NetworkOptions {
  /** Cuts a single table into this many runs of consecutive rows. */
  agents?: number;
  topology?: TopologyName;
  seed?: number;
  /** Goes on although a target departs from the study's codebook. */
  keepCoding?: boolean;
  /** Has each site look for rows that its sums would single out, and stop at one or tell of it. */
  loneRows?: Rule;
  signal?: AbortSignal;
  observe?: (agent: number, event: PlanEvent) => void;
  /** Told of dropped rows, of a guessed event, and of a site whose units seem to differ from the others'. */
  onNotice?: (message: string) => void;
}

export type FitOptions = StudyOptions &
  Omit<NetworkOptions, 'observe'> & {
    /** Given what the run told each site alone, such as its own intercept. */
    onSite?: (site: string, own: Omit<Outcome, 'model'>) => void;
  };

export type RunOptions = Omit<NetworkOptions, 'observe'> & {
  /** Given what each analysis told each site alone, by the analysis's name. */
  onSite?: (site: string, own: PlanOutcome['own']) => void;
};

/** Runs a plan in this process, one agent a table. The outcomes follow the agents. */
export async function runTables(
  tables: readonly Table[],
  plan: Plan,
  options: NetworkOptions & { keepsFlow?: boolean } = {},
): Promise<PlanOutcome[]> {
  const { topology = 'auto', seed, signal, observe, keepCoding, keepsFlow } = options;
  const shards = shardsOf(tables, options.agents);
  const demands = checkedDemands({ loneRows: options.loneRows });
  const told = new Set<string>();
  // Analyses of the same columns have the same to say of them.
  const onNotice = (message: string): void => {
    if (plan.analyses.length === 1 || !told.has(message)) options.onNotice?.(message);
    told.add(message);
  };
  const warnings = reviewTables(tables, plan, { agents: shards.length, keepCoding, onNotice });

  const findings = new Set<string>();
  const outcomes = await federatePlan({
    plan,
    keepsFlow,
    shards,
    graph: buildTopology(topology, shards.length, seed),
    signal,
    seesAllShards: true,
    demands: () => demands,
    observe(agent, event) {
      // Parts of one file share their units, however unlike they are.
      if (event.type === 'notice' && (tables.length > 1 || event.lines)) {
        if (event.finding) findings.add(`${shards[agent].name}: ${event.finding}`);
        else onNotice(`${shards[agent].name}: ${withFlags(event)}`);
      }
      observe?.(agent, event);
    },
  })
    .catch((error: unknown) => {
      // They may well be why it failed.
      warnings.flat().forEach(onNotice);
      throw error;
    })
    .finally(
      () =>
        findings.size > 0 &&
        onNotice([...[...findings].sort().slice(0, MOST_FINDINGS), UNITS_ADVICE].join(' ')),
    );
  for (const { record } of outcomes)
    plan.analyses.forEach(({ name }, at) =>
      (record.results[name] as Partial<Model>).warnings?.unshift(...warnings[at]),
    );
  return outcomes;
}

export const fitTables = async (
  tables: readonly Table[],
  study: Study,
  options?: NetworkOptions,
): Promise<Outcome[]> => (await runTables(tables, planOf(study), options)).map(studyOutcome);

function shardsOf(tables: readonly Table[], agents = tables.length): readonly Table[] {
  if (!Number.isInteger(agents) || agents < 1 || agents > MAX_AGENTS) {
    throw new InputError(`The number of agents must be a whole number from 1 to ${MAX_AGENTS}.`);
  }
  if (agents === tables.length) return tables;
  if (tables.length > 1)
    throw new InputError('--agents cuts a single file. With several files there is one agent for each.');
  const [table] = tables;
  if (agents > table.rows)
    throw new InputError(`${table.name} has ${counted(table.rows, 'row')}, too few for ${agents} agents.`);
  return splitTable(table, agents);
}
