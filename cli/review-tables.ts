// What whoever holds all the tables can tell before a run.
import { within } from '#shared/analyses/index.ts';
import { Site } from '#shared/analyses/site.ts';
import type { Table } from '#shared/data/table.ts';
import { InputError, type Fault } from '#shared/errors.ts';
import { total } from '#shared/optim/vectors.ts';
import { isOneStudy, REGRESSION, type Plan } from '#shared/plan/plan.ts';
import { outlookOf } from '#shared/privacy/outlook.ts';
import { compareFiles } from '#shared/study/compare-files.ts';
import { isStratified } from '#shared/study/outcome.ts';
import { remarksFor } from '#shared/study/remarks.ts';
import { reviewShard, weightlessWords, type Review } from '#shared/study/review.ts';
import { noticesRowByRow } from '#shared/study/row-by-row.ts';
import type { Study } from '#shared/study/study.ts';
import { counted } from '#shared/wording.ts';
import { departureWords, miscodedTarget } from './departures.ts';
import { withFlags } from './remedies.ts';

const MOST_NAMED = 4;

interface Reviewing {
  /** More than the tables, if one is cut. */
  agents: number;
  keepCoding?: boolean;
  onNotice(message: string): void;
}

type Kept = Pick<Review, 'rows' | 'usable' | 'costliest'> & { file: string };

/** One line for all the files. It names the one that loses most, and any that lose half. */
function keptWords(files: readonly Kept[]): string {
  const [rows, usable] = [total(files.map((each) => each.rows)), total(files.map((each) => each.usable))];
  const ofRows = (some: number, all: number): string =>
    `${some.toLocaleString('en')} of ${counted(all, 'row')}`;
  const sentence = ({ file, rows, usable, costliest }: Kept): string =>
    `${file} keeps ${ofRows(usable, rows)}; "${costliest?.column}" is missing in ${costliest?.rows.toLocaleString('en')}.`;
  const losing = files
    .filter(({ costliest }) => costliest)
    .sort((a, b) => a.usable / a.rows - b.usable / b.rows);
  if (losing.length === 1) return sentence(losing[0]);
  const worst = losing.filter((each, at) => at === 0 || (at < MOST_NAMED && each.usable < each.rows / 2));
  return [`The files keep ${ofRows(usable, rows)}, for missing cells.`, ...worst.map(sentence)].join(' ');
}

/** Gives the warnings that belong in the model. `mayBeEmpty`: whether a table may have no usable row. */
function reviewStudy(
  tables: readonly Table[],
  study: Study,
  mayBeEmpty: boolean,
  options: Reviewing,
): string[] {
  const { agents, onNotice } = options;
  if (isStratified(study) && agents > tables.length)
    onNotice(`Each of the ${agents} parts is a stratum, so the model differs from that of the uncut file.`);
  if ((study.cluster || study.randomIntercept) && agents > tables.length)
    onNotice(
      `Each of the ${agents} parts is a site${study.cluster ? ', so a cluster with rows in two parts counts as two' : ''}.`,
    );
  const faults: Fault[] = [];
  const kept: Kept[] = [];
  const extent = { rows: 0, terms: 0, sites: agents };
  for (const table of tables) {
    const { fault, isEmpty, rows, usable, terms, costliest, weightless, departures } = reviewShard(
      table,
      study,
    );
    extent.rows += usable;
    extent.terms = Math.max(extent.terms, terms);
    if (fault && !(isEmpty && mayBeEmpty)) faults.push(fault);
    for (const remark of [...remarksFor(table.columns, study), ...noticesRowByRow(table, study)])
      onNotice(`${table.name}: ${withFlags(remark)}`);
    // With no codebook, the files are held against each other instead.
    for (const departure of study.codebook ? departures : []) {
      onNotice(`${table.name}: ${departureWords(departure, tables.length > 1 ? table.name : undefined)}`);
      if (departure.miscodesTarget && !options.keepCoding) faults.push(miscodedTarget(table.name, study));
    }
    if (weightless) onNotice(`${table.name}: ${weightlessWords(weightless)}`);
    kept.push({ file: table.name, rows, usable, costliest });
  }
  if (kept.some(({ costliest }) => costliest)) onNotice(keptWords(kept));
  if (faults.length > 0) throw new InputError(faults[0].message, faults[0].shareable, faults[0].remedies);
  const { warnings, notices } = compareFiles(tables, study);
  // A private model must hold nothing that was worked out exactly.
  for (const notice of study.privacy ? [...notices, ...warnings] : notices) onNotice(withFlags(notice));
  if (study.privacy) onNotice(outlookOf(study.privacy, extent));
  return study.privacy ? [] : warnings.map((warning) => withFlags(warning));
}

/** Refuses tables that cannot take part. Gives, by analysis, the warnings that belong in its model. */
export function reviewTables(tables: readonly Table[], plan: Plan, options: Reviewing): string[][] {
  const sites = tables.map((table) => new Site(table, plan));
  for (const site of isOneStudy(plan) ? [] : sites) {
    for (const { name, use } of site.uses())
      if (use.rows.length === 0)
        options.onNotice(`${site.cohort.name} has no row for "${name}", and adds nothing to it.`);
  }
  return sites[0].analyses.map((entry) =>
    entry.kind === REGRESSION
      ? within(plan, entry.name, () =>
          reviewStudy(
            sites.map((site) => site.tableFor(entry)),
            entry.spec as Study,
            !isOneStudy(plan),
            options,
          ),
        )
      : [],
  );
}
