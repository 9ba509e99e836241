// What `join` shows before it asks for consent.
import { analysesOf, safeguardsOf } from '#shared/analyses/index.ts';
import { linesOfAnalysis, linesOfPlan } from '#shared/analyses/plan-words.ts';
import { fingerprintOf } from '#shared/masking/identity.ts';
import { onlyStudy } from '#shared/plan/plan.ts';
import { planFingerprint } from '#shared/plan/signatures.ts';
import { balanceWords } from '#shared/privacy/ledger.ts';
import { outlookFrom } from '#shared/privacy/outlook.ts';
import { fewRowsOf } from '#shared/room/few-rows.ts';
import type { Partner } from '#shared/room/partners.ts';
import { describeStudy } from '#shared/study/describe.ts';
import { weightlessWords } from '#shared/study/review.ts';
import type { Study } from '#shared/study/study.ts';
import { counted, listed, present } from '#shared/wording.ts';
import type { PlanTerms } from './join-options.ts';

const UNUSABLE = 'Your rows: they cannot be used, as said above';

function studyLines(study: Study, { review }: PlanTerms, tellsFewRows?: boolean): string[] {
  const { rows, usable, costliest, weightless, fault } = review;
  const few = fewRowsOf(review);
  const telling = tellsFewRows ? 'The room is told' : 'With --tell-few-rows, the room would be told';
  return present([
    ...describeStudy(study).map(({ label, value }) => `${label}: ${value}`),
    fault
      ? UNUSABLE
      : `Your rows: it keeps ${usable} of ${rows}${costliest ? `; "${costliest.column}" is missing in ${costliest.rows}` : ''}`,
    weightless ? weightlessWords(weightless) : undefined,
    few && `${telling} that it keeps ${few} of them.`,
  ]);
}

function planLines({ plan, review }: PlanTerms): string[] {
  const kept = (rows?: number): string =>
    rows === undefined ? '' : ` (keeps ${rows} of your ${counted(review.rows, 'row')})`;
  return present([
    ...linesOfPlan(plan, review).map(({ label, value, rows }) => `${label}: ${value}${kept(rows)}`),
    ...analysesOf(plan).flatMap((planned, at) => [
      `Analysis "${planned.name}"${kept(review.analyses[at]?.usable)}:`,
      ...linesOfAnalysis(planned).map(({ label, value }) => `  ${label}: ${value}`),
    ]),
    review.fault && UNUSABLE,
  ]);
}

export function termsText(terms: PlanTerms, tellsFewRows?: boolean): string {
  const { plan, peers, partners, coordinator, verified, review, disclosure, warnings, reading, budget } =
    terms;
  const { departures, fault } = review;
  const [study, { privacy }] = [onlyStudy(plan), safeguardsOf(plan)];
  const who = ({ name, identity }: Partner): string =>
    `${JSON.stringify(name)}, fingerprint ${fingerprintOf([identity])}${verified.includes(identity) ? ', verified' : ''}`;
  const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
  return present([
    `The ${study ? 'study' : 'plan'}, among ${counted(peers, 'peer')}:`,
    ...partners.map((partner) => `  Partner: ${who(partner)}`),
    coordinator && `  Coordinator, with no rows, who gets the record: ${who(coordinator)}`,
    ...indented(study ? studyLines(study, terms, tellsFewRows) : planLines(terms)),
    privacy && !fault && `  ${outlookFrom(privacy, review, peers)}`,
    reading && `  Your file is read row by row: ${reading}.`,
    `  Plan fingerprint: ${planFingerprint(plan)}`,
    'What leaves this machine:',
    ...indented(disclosure.leaves),
    'Who learns what:',
    ...disclosure.learns.map(({ who, what }) => `  ${who}: ${what}`),
    budget && balanceWords(budget),
    // The details came as notices, above the study.
    departures.length > 0 &&
      `warning: Your file departs from the study in ${listed(departures.map(({ column }) => column))}: see above.`,
    ...warnings.map((warning) => `warning: ${warning}`),
  ]).join('\n');
}
