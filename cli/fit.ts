import { basename } from 'node:path';
import type { Command } from 'commander';
import type { Table } from '#shared/data/table.ts';
import { InputError, RunError } from '#shared/errors.ts';
import type { Outcome, PlanEvent } from '#shared/agent/events.ts';
import { warningsOf } from '#shared/analyses/regression/wording/notes.ts';
import { reportHtml } from '#shared/analyses/regression/present/report.ts';
import { progressLine } from '#shared/room/progress-words.ts';
import { draftCodebook } from '#shared/study/codebook-draft.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { openStudy, studyJson } from '#shared/study/saved.ts';
import { OPTIONS } from '#shared/study/options.ts';
import { parseStudy, type Study } from '#shared/study/study.ts';
import { Recorder } from '#shared/worker/recorder.ts';
import { addFileScopes } from './file-scopes.ts';
import { OutputFile, readText } from './files.ts';
import { addFitOptions, STUDY_GROUPS, studyOptionsOf, type FitFlags } from './fit-options.ts';
import { ownNotes, shortfallOf, summaryOf } from './fit-summary.ts';
import { fitTables } from './fit-tables.ts';
import { addReadOptions, readFiles, type ReadFlags } from './read.ts';
import { withFlags } from './remedies.ts';
import { ProgressLine, warn } from './terminal.ts';
import type { ReleaseEvent } from '#shared/release/linked-gate.ts';

const EXAMPLES = `
Examples:
  p2d2 fit north.csv south.csv east.xlsx --target outcome --l1 0.01
  p2d2 fit a.csv b.csv --target outcome --for b.csv --recode sex:F=Female --recode sex:M=Male
  p2d2 fit all.csv --agents 8 --topology ring --target price --cv 5 --holdout 0.2
  p2d2 fit a.csv b.csv c.csv --target visits --loss poisson --exposure years --report report.html
  p2d2 fit a.csv b.csv c.csv --target outcome --positive yes --epsilon 1 --json > model.json`;

export function register(program: Command): void {
  const command = program
    .command('fit')
    .description('run a whole federation in this process, one agent a file')
    .argument('<file...>', 'CSV, TSV, xlsx, SPSS, Stata, SAS, Parquet or LIBSVM; gzipped too')
    .addHelpText('after', EXAMPLES);
  const readingsOf = addFileScopes(addReadOptions(addFitOptions(command)));
  command.action((paths: string[], flags: FitFlags) => run(paths, readingsOf(paths), flags, command));
}

async function run(paths: string[], readings: ReadFlags[], flags: FitFlags, command: Command): Promise<void> {
  const saved = flags.study === undefined ? undefined : await savedStudy(flags.study, command);
  const options = saved ? undefined : studyOptionsOf(flags);
  if (flags.withCodebook && !flags.saveStudy) throw new InputError('--with-codebook needs --save-study.');
  // Opened first, so that a path that cannot be written does not cost a run.
  const inputs = [...paths, ...(flags.study ? [flags.study] : [])];
  const [studyFile, transcript, report] = [flags.saveStudy, flags.transcript, flags.report].map((path) =>
    path === undefined ? undefined : new OutputFile(path, inputs),
  );

  const tables = await readAll(
    paths,
    (saved ?? options)?.privacy ? readings.map((own) => ({ ...own, rowByRow: true })) : readings,
  );
  const { study, notices } = options ? draftStudy(options, tables) : { study: saved as Study, notices: [] };
  for (const notice of notices) warn(withFlags(notice), 'note');
  studyFile?.write(
    studyJson(flags.withCodebook ? { ...study, codebook: draftCodebook(tables, study) } : study),
  );

  const outcomes = await fitAloud(tables, study, flags, transcript);
  const [{ model }] = outcomes;
  report?.write(reportHtml(model));
  console.log(flags.json ? JSON.stringify(model, null, 2) : summaryOf(model));
  outcomes.forEach((outcome, agent) => {
    for (const note of ownNotes(outcome)) warn(model.sites[agent] + note, 'note');
  });
  for (const warning of warningsOf(model)) warn(withFlags(warning));
  if (!model.converged) throw new RunError(shortfallOf(model));
}

async function savedStudy(path: string, command: Command): Promise<Study> {
  const clash = command.options.find(
    (option) =>
      option.long !== OPTIONS.minCount.flag &&
      STUDY_GROUPS.includes(option.helpGroupHeading ?? '') &&
      command.getOptionValueSource(option.attributeName()) === 'cli',
  );
  if (clash) throw new InputError(`--study settles ${clash.long}. Give one or the other.`);
  const study = openStudy(await readText(path), basename(path));
  const { seed } = command.opts<FitFlags>();
  const isDrawn = study.holdout > 0 || typeof study.crossValidation?.folds === 'number';
  if (isDrawn && command.getOptionValueSource('seed') === 'cli' && seed !== study.seed)
    warn(
      `--seed draws only the topology: folds and held-out rows follow the saved study’s seed, ${study.seed}.`,
      'note',
    );
  // As a peer may, the command can ask for more than the study does.
  const asked = command.opts<FitFlags>().minCount ?? null;
  return asked === null
    ? study
    : parseStudy({ ...study, minCount: Math.max(asked, study.minCount ?? asked) });
}

/** Sites go by their files' names, or by their paths where two share a name. */
export async function readAll(paths: readonly string[], readings: ReadFlags[]): Promise<Table[]> {
  const tables = await readFiles(
    paths.map((path, i) => {
      const isShared = paths.some((other) => other !== path && basename(other) === basename(path));
      return { path, flags: readings[i], name: isShared ? path : basename(path) };
    }),
  );
  const twice = paths.find((path, i) => paths.indexOf(path) < i);
  if (twice) warn(`${twice} is given twice, so its rows count twice.`);
  return tables;
}

export function transcriptLine(
  from: number,
  { to, kind, topic, values, wire }: ReleaseEvent,
  analysis?: string,
): string {
  return `${JSON.stringify({ from, to, analysis, kind, topic, values: values(), wire: wire?.() })}\n`;
}

async function fitAloud(
  tables: readonly Table[],
  study: Study,
  flags: FitFlags,
  transcript?: OutputFile,
): Promise<Outcome[]> {
  const progress = new ProgressLine();
  const recorder = new Recorder();
  const observe = (from: number, event: PlanEvent): void => {
    if (event.type === 'sent') transcript?.write(transcriptLine(from, event));
    else if (from === 0 && event.type !== 'ended') {
      recorder.note(event);
      progress.show(() => progressLine(recorder.progress));
    }
  };
  const onNotice = (message: string): void => {
    progress.clear();
    warn(message, 'note');
  };
  const { agents, topology, seed, keepCoding, loneRows } = flags;
  return fitTables(tables, study, {
    agents,
    topology,
    seed,
    keepCoding,
    loneRows,
    observe,
    onNotice,
  }).finally(() => progress.clear());
}
