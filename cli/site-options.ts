// What `join` and `host` share: a site's flags, and its dealings with the terminal.
import { createInterface } from 'node:readline/promises';
import { Option, type Command } from 'commander';
import { TYPE_WORDS } from '#shared/data/declared.ts';
import type { Table } from '#shared/data/table.ts';
import { InputError, RunError } from '#shared/errors.ts';
import { RULES, SITE_RESULTS } from '#shared/privacy/demands.ts';
import { DEFAULT_DELTA_LIMIT } from '#shared/privacy/ledger.ts';
import { counted } from '#shared/wording.ts';
import { KEEP_CODING, miscodedTarget } from './departures.ts';
import type { PlanJoinOptions } from './join-options.ts';
import { termsText } from './join-terms.ts';
import type { ReadFlags } from './read.ts';
import type { SiteOptions } from './site.ts';
import { printable, warn, type ProgressLine } from './terminal.ts';

export interface SiteFlags extends ReadFlags, Omit<SiteOptions, 'budget' | 'objection'> {
  name?: string;
  yes?: boolean;
  keepCoding?: boolean;
  tellReason?: boolean;
  budget?: number | 'none';
  json?: boolean;
}

const parseLimit = (text: string): number => (text.trim() === '' ? NaN : Number(text));
const addNames = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(',')];

export const LEDGER = [
  '--ledger <file>',
  'where limits, identity, partners and log are kept (default: $P2D2_LEDGER, or the user’s state directory)',
] as const;

export function addSiteOptions(command: Command): Command {
  return command
    .option('--name <name>', 'what the other peers call this one, now and later')
    .option(...KEEP_CODING)
    .option('--tell-few-rows', 'let the room know if the study keeps under half, or a tenth, of the rows')
    .option('--tell-reason', 'let the room know why the file does not fit, or why this peer fails in a run')
    .option(
      '--budget <epsilon>',
      'refuse private runs past this total, now and later, and exact ones now; "none" lifts it',
      (text) => (text === 'none' ? text : parseLimit(text)),
    )
    .option(
      '--budget-delta <delta>',
      `the limit on δ that goes with it (default: ${DEFAULT_DELTA_LIMIT})`,
      parseLimit,
    )
    .option('--budget-name <name>', 'count this file apart, if it holds other people’s rows')
    .option('--bar-columns <a,b>', 'let no study use these columns, now or later', addNames)
    .option('--unbar-columns <a,b>', 'lift that for these columns', addNames)
    .option('--min-partners <n>', 'run only with so many other sites, now and later; 0 lifts it', parseLimit)
    .addOption(
      new Option(
        '--computed-terms <rule>',
        'interactions, functions, splines and offsets, now and later',
      ).choices(['refuse', 'allow']),
    )
    .option(
      '--verified <fingerprint>',
      'a partner’s, once compared with its holder; may be repeated',
      addNames,
    )
    .addOption(
      new Option(
        '--unverified <rule>',
        'partners and coordinators that are not verified, now and later',
      ).choices(['refuse', 'allow']),
    )
    .option(...LEDGER)
    .option(
      '--min-count <n>',
      'stop if fewer rows stand apart in a term or class, whatever the study allows',
      Number,
    )
    .addOption(
      new Option(
        '--lone-rows <rule>',
        'if this site’s sums would single out a row; by default ask, allow under --yes, and stop under --yes with --min-count',
      ).choices(RULES),
    )
    .addOption(
      new Option(
        '--own-levels <rule>',
        'if this site alone holds a level; by default as for lone rows',
      ).choices(RULES),
    )
    .addOption(
      new Option(
        '--site-results <choice>',
        'this site’s own results under its name, if the plan asks; by default shown only under --yes',
      ).choices(SITE_RESULTS),
    );
}

export function siteOptionsOf(flags: SiteFlags, table: Table, progress: ProgressLine): PlanJoinOptions {
  return {
    name: flags.name,
    tellFewRows: flags.tellFewRows,
    tellReason(reason) {
      progress.clear();
      const telling = flags.tellReason ? 'The room is told' : 'With --tell-reason, the room would be told';
      console.error(printable(`${telling}: ${reason}`));
      return Boolean(flags.tellReason);
    },
    tellColumns(columns, { name }) {
      progress.clear();
      const types = columns.map(
        (column) => `${JSON.stringify(column.name)} (${TYPE_WORDS[column.type ?? 'unknown']})`,
      );
      console.error(
        printable(
          `${JSON.stringify(name)} has no rows, and asks what your columns hold: ${types.join(', ')}.`,
        ),
      );
      return flags.yes || confirm('Tell it that? [y/N] ');
    },
    onFingerprint(fingerprint, peers) {
      progress.clear();
      console.error(`Room fingerprint, of ${counted(peers, 'peer')}: ${fingerprint}`);
    },
    budget: flags.budget === 'none' ? null : flags.budget,
    budgetDelta: flags.budgetDelta,
    budgetName: flags.budgetName,
    barColumns: flags.barColumns,
    unbarColumns: flags.unbarColumns,
    minPartners: flags.minPartners,
    computedTerms: flags.computedTerms,
    unverified: flags.unverified,
    verified: flags.verified,
    ledger: flags.ledger,
    minCount: flags.minCount,
    loneRows: flags.loneRows ?? (flags.yes ? (flags.minCount ? 'stop' : 'allow') : undefined),
    ownLevels: flags.ownLevels,
    siteResults: flags.siteResults ?? (flags.yes ? 'show' : 'withhold'),
    onStatus(text) {
      progress.clear();
      console.error(printable(text));
    },
    onProgress: (text) => progress.show(() => text),
    onNotice(message) {
      progress.clear();
      warn(message);
    },
    objection(study, { departures }) {
      if (!flags.yes || flags.keepCoding || !departures.some(({ miscodesTarget }) => miscodesTarget))
        return undefined;
      const { message } = miscodedTarget(table.name, study);
      return new InputError(message, 'Its file seems to code the outcome otherwise than the study.');
    },
    acceptPlan(terms) {
      progress.clear();
      console.error(printable(termsText(terms, flags.tellFewRows)));
      const relies = terms.loneRows && !terms.review.fault ? ', and rely on the other sites as cover' : '';
      if (!flags.yes) return confirm(`Take part${relies}? [y/N] `);
      if (terms.spent.epsilon === 0) return true;
      throw new RunError(
        'The run was interrupted, and to go on would spend the privacy budget again. Join anew if you accept that.',
      );
    },
  };
}

async function confirm(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(question).catch(() => 'no');
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}
