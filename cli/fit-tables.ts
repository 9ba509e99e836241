import { splitTable, type Table } from '#shared/data/table.ts';
import { InputError, type Fault } from '#shared/errors.ts';
import type { AgentEvent, Outcome } from '#shared/agent/events.ts';
import { federate } from '#shared/agent/federate.ts';
import { buildTopology, type TopologyName } from '#shared/graph/topologies.ts';
import { checkedDemands, type Rule } from '#shared/privacy/demands.ts';
import { outlookOf } from '#shared/privacy/outlook.ts';
import { compareFiles } from '#shared/study/compare-files.ts';
import type { StudyOptions } from '#shared/study/draft.ts';
import { isStratified } from '#shared/study/outcome.ts';
import { remarksFor } from '#shared/study/remarks.ts';
import { reviewShard, weightlessWords } from '#shared/study/review.ts';
import { noticesRowByRow } from '#shared/study/row-by-row.ts';
import type { Study } from '#shared/study/study.ts';
import { counted } from '#shared/wording.ts';
import { departureWords, miscodedTarget } from './departures.ts';
import { withFlags } from './remedies.ts';

const MAX_AGENTS = 500;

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
  observe?: (agent: number, event: AgentEvent) => void;
  /** Told of dropped rows, of a guessed event, and of a site whose columns are far from the others'. */
  onNotice?: (message: string) => void;
}

export type FitOptions = StudyOptions &
  Omit<NetworkOptions, 'observe'> & {
    /** Given what the run told each site alone, such as its own intercept. */
    onSite?: (site: string, own: Omit<Outcome, 'model'>) => void;
  };

/** Runs a study in this process, one agent a table. The outcomes follow the agents. */
export async function fitTables(
  tables: readonly Table[],
  study: Study,
  options: NetworkOptions = {},
): Promise<Outcome[]> {
  const { agents, topology = 'auto', seed, signal, observe, onNotice } = options;
  const shards = shardsOf(tables, agents);
  const demands = checkedDemands({ loneRows: options.loneRows });
  if (isStratified(study) && shards.length > tables.length) {
    onNotice?.(
      `Each of the ${shards.length} parts is a stratum, so the model differs from that of the uncut file.`,
    );
  }
  const faults: Fault[] = [];
  const extent = { rows: 0, terms: 0, sites: shards.length };
  for (const table of tables) {
    const { fault, rows, usable, terms, costliest, weightless, departures } = reviewShard(table, study);
    extent.rows += usable;
    extent.terms = Math.max(extent.terms, terms);
    if (fault) faults.push(fault);
    for (const remark of [...remarksFor(table.columns, study), ...noticesRowByRow(table, study)])
      onNotice?.(`${table.name}: ${withFlags(remark)}`);
    // With no codebook, the files are held against each other instead.
    for (const departure of study.codebook ? departures : []) {
      onNotice?.(`${table.name}: ${departureWords(departure, tables.length > 1 ? table.name : undefined)}`);
      if (departure.miscodesTarget && !options.keepCoding) faults.push(miscodedTarget(table.name, study));
    }
    if (weightless) onNotice?.(`${table.name}: ${weightlessWords(weightless)}`);
    if (costliest) {
      onNotice?.(
        `${table.name} keeps ${usable.toLocaleString('en')} of ${counted(rows, 'row')}; "${costliest.column}" is missing in ${costliest.rows.toLocaleString('en')}.`,
      );
    }
  }
  if (faults.length > 0) throw new InputError(faults[0].message, faults[0].shareable, faults[0].remedies);
  const { warnings, notices } = compareFiles(tables, study);
  // A private model must hold nothing that was worked out exactly.
  for (const notice of study.privacy ? [...notices, ...warnings] : notices) onNotice?.(withFlags(notice));
  const kept = study.privacy ? [] : warnings.map((warning) => withFlags(warning));
  if (study.privacy) onNotice?.(outlookOf(study.privacy, extent));

  const outcomes = await federate({
    study,
    shards,
    graph: buildTopology(topology, shards.length, seed),
    signal,
    seesAllShards: true,
    demands: () => demands,
    observe(agent, event) {
      // Parts of one file share their units, however unlike they are.
      if (event.type === 'notice' && (tables.length > 1 || event.lines))
        onNotice?.(`${shards[agent].name}: ${withFlags(event)}`);
      observe?.(agent, event);
    },
  }).catch((error: unknown) => {
    // They may well be why it failed.
    for (const warning of kept) onNotice?.(warning);
    throw error;
  });
  for (const { model } of outcomes) model.warnings.unshift(...kept);
  return outcomes;
}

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
