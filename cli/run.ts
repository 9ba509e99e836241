import type { Command } from 'commander';
import type { PlanEvent } from '#shared/agent/events.ts';
import { draftPlan, isPrivatePlan } from '#shared/analyses/plan-file.ts';
import { recordHtml } from '#shared/analyses/present-record.ts';
import { addFileScopes } from './file-scopes.ts';
import { OutputFile, readPlan } from './files.ts';
import { addNetworkOptions, type FitFlags } from './fit-options.ts';
import { runTables } from './fit-tables.ts';
import { readAll, transcriptLine } from './fit.ts';
import { printRecord } from './print-record.ts';
import { addReadOptions, type ReadFlags } from './read.ts';
import { withKeys } from './remedies.ts';
import { KEEP_CODING } from './departures.ts';
import { ProgressLine, warn } from './terminal.ts';

const HELP = `
A plan is a JSON file, such as:
  { "include": ["age >= 18"],
    "analyses": [
      { "name": "table1", "kind": "describe", "by": "treated", "columns": ["age", "sex"] },
      { "name": "crude", "formula": "died ~ treated" },
      { "name": "adjusted", "formula": "died ~ treated + age + sex" } ] }

Examples:
  p2d2 run plan.json north.csv south.csv --report report.html
  p2d2 run plan.json north.csv south.csv --json > record.json`;

type Flags = Pick<
  FitFlags,
  'agents' | 'topology' | 'loneRows' | 'keepCoding' | 'transcript' | 'report' | 'json'
>;

export function register(program: Command): void {
  const command = program
    .command('run')
    .description('run a whole plan of analyses in this process, one agent a file')
    .argument('<plan>', 'the plan file')
    .argument('<file...>', 'CSV, TSV, xlsx, SPSS, Stata, SAS, Parquet or LIBSVM; gzipped too')
    .addHelpText('after', HELP);
  addNetworkOptions(command)
    .optionsGroup('Files:')
    .option(...KEEP_CODING)
    .option('--transcript <file>', 'write every message as a line of JSON')
    .option('--report <file>', 'write a self-contained HTML report')
    .option('--json', 'print the record instead of tables');
  const readingsOf = addFileScopes(addReadOptions(command));
  command.action((plan: string, paths: string[], flags: Flags) => run(plan, paths, readingsOf(paths), flags));
}

async function run(path: string, paths: string[], readings: ReadFlags[], flags: Flags): Promise<void> {
  const file = await readPlan(path);
  // Opened first, so that a path that cannot be written does not cost a run.
  const [transcript, report] = [flags.transcript, flags.report].map((output) =>
    output === undefined ? undefined : new OutputFile(output, [path, ...paths]),
  );
  const tables = await readAll(
    paths,
    isPrivatePlan(file) ? readings.map((own) => ({ ...own, rowByRow: true })) : readings,
  );
  const { plan, notices } = draftPlan(file, tables);
  for (const notice of notices) warn(withKeys(notice), 'note');

  const progress = new ProgressLine();
  let ended = 0;
  const observe = (from: number, event: PlanEvent): void => {
    if (event.type === 'sent')
      transcript?.write(transcriptLine(from, event, plan.analyses[event.analysis ?? -1]?.name));
    if (from === 0 && event.type === 'ended') ended += 1;
    if (from === 0) progress.show(() => `${ended} of ${plan.analyses.length} done`);
  };
  const onNotice = (message: string): void => {
    progress.clear();
    warn(message, 'note');
  };
  const outcomes = await runTables(tables, plan, {
    ...flags,
    seed: plan.seed,
    keepsFlow: true,
    observe,
    onNotice,
  }).finally(() => progress.clear());

  const [{ record }] = outcomes;
  report?.write(recordHtml(record));
  printRecord(outcomes, record.sites, flags.json);
}
