import type { Command } from 'commander';
import { studyOutcome, type Outcome, type PlanOutcome } from '#shared/agent/events.ts';
import { approvalSheet } from '#shared/analyses/approval-sheet.ts';
import { isOneStudy } from '#shared/plan/plan.ts';
import { InputError, RunError } from '#shared/errors.ts';
import { present } from '#shared/wording.ts';
import { OutputFile, readPlan } from './files.ts';
import { ownNotes, shortfallOf, summaryOf } from './fit-summary.ts';
import { printRecord } from './print-record.ts';
import { addReadOptions, readFile } from './read.ts';
import { addSiteOptions, siteOptionsOf, type SiteFlags } from './site-options.ts';
import { ProgressLine, warn } from './terminal.ts';

const HELP = `
The peer stays until a run that it takes part in has ended, and prints the model,
or the record of a plan of analyses.
With --yes and no --plan it accepts whatever the host sets, but spends a privacy
budget only once, and fails in the run if its target seems to be coded otherwise
than the study's. Limits on the budget, columns, partners and terms last for later
calls.

Examples:
  p2d2 join 'http://192.168.1.20:8080/#/room/…' clinic.csv
  p2d2 join "$LINK" clinic.xlsx --name 'North clinic' --yes --json > model.json`;

export function register(program: Command): void {
  const command = program
    .command('join')
    .description('join a room as a peer, over WebRTC')
    .argument('<link>', 'the invitation link, in quotes')
    .argument('<file>', 'this site’s rows')
    .option('--plan <file>', 'take part in this plan and no other, and print its record')
    .option('--stay', 'with --plan: remain for later runs, and print each record')
    .option('--approval-sheet <file>', 'write what is asked of this site as a page to print')
    .option('--yes', 'accept the study, and its warnings, without asking');
  addSiteOptions(command)
    .option('--json', 'print the model file, or a plan’s record, instead of tables')
    .addHelpText('after', HELP);
  addReadOptions(command).action(run);
}

async function run(
  link: string,
  path: string,
  flags: SiteFlags & { plan?: string; stay?: boolean; approvalSheet?: string },
): Promise<void> {
  if (!flags.yes && !process.stdin.isTTY)
    throw new InputError('There is no terminal to ask for consent on. Add --yes.');
  const plan = flags.plan === undefined ? undefined : await readPlan(flags.plan);
  const table = await readFile(path, flags);
  const { joinRoom } = await import('./join-room.ts');
  const progress = new ProgressLine();
  const options = siteOptionsOf(flags, table, progress);
  const stay = (outcome: PlanOutcome): void => {
    try {
      progress.clear();
      printRecord([outcome], [table.name], flags.json);
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      warn(error.message);
    }
  };
  const outcome = await joinRoom({ link }, table, {
    ...options,
    plan,
    stay: flags.stay ? stay : undefined,
    acceptPlan(terms) {
      if (flags.approvalSheet)
        new OutputFile(flags.approvalSheet, present([path, flags.plan])).write(approvalSheet(terms));
      return options.acceptPlan(terms);
    },
  }).finally(() => progress.clear());
  if (!plan && isOneStudy(outcome.record.plan)) printModel(studyOutcome(outcome), table.name, flags.json);
  else printRecord([outcome], [table.name], flags.json);
}

function printModel(outcome: Outcome, file: string, asJson?: boolean): void {
  const { model } = outcome;
  console.log(asJson ? JSON.stringify(model, null, 2) : summaryOf(model));
  for (const note of ownNotes(outcome)) warn(file + note, 'note');
  for (const warning of model.warnings) warn(warning);
  if (!model.converged) throw new RunError(shortfallOf(model));
}
