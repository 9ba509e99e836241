import { fingerprintOf } from '#shared/masking/identity.ts';
import type { Plan } from '#shared/plan/plan.ts';
import { planFingerprint } from '#shared/plan/signatures.ts';
import { blocksOf, note, section, text, type Block } from '#shared/record/blocks.ts';
import { htmlDocument } from '#shared/record/html.ts';
import { VERSION } from '#shared/version.ts';
import type { Disclosure } from './disclosure.ts';
import { analysesOf } from './index.ts';
import { linesOfAnalysis, linesOfPlan, type PlanLine } from './plan-words.ts';
import { fileColumns } from './review.ts';

export interface Asked {
  plan: Plan;
  partners: readonly { name: string; identity: string }[];
  coordinator?: { name: string; identity: string };
  disclosure: Disclosure;
  /** They may quote the site's own cells. */
  warnings: readonly string[];
}

const facts = (lines: readonly PlanLine[]): Block => ({
  kind: 'facts',
  facts: lines.map(({ label, value }) => [label, value]),
});

/** What a site is asked to agree to, as a page to print for whoever must approve it. */
export function approvalSheet({ plan, partners, coordinator, disclosure, warnings }: Asked): string {
  const blocks = blocksOf(
    facts([
      { label: 'Plan fingerprint', value: planFingerprint(plan) },
      { label: 'Columns used', value: fileColumns(plan).join(', ') },
    ]),
    section('In short', text(disclosure.gist)),
    section(
      'The plan',
      facts(linesOfPlan(plan)),
      analysesOf(plan).map((planned) => section(planned.name, facts(linesOfAnalysis(planned)))),
    ),
    section(
      'The partners',
      facts(
        partners.map(({ name, identity }) => ({ label: name, value: `key ${fingerprintOf([identity])}` })),
      ),
      coordinator &&
        text(
          `${coordinator.name}, key ${fingerprintOf([coordinator.identity])}, has no rows. It is nobody’s cover, and gets the record.`,
        ),
      note(
        partners.length > 0
          ? 'Those in the room or on the host’s list now. Each chose its own name.'
          : 'No other site is in the room yet.',
      ),
    ),
    section('What leaves this site', { kind: 'list', label: 'What leaves', items: disclosure.leaves }),
    section(
      'Who can learn what',
      disclosure.learns.map(({ who, what, points }) =>
        section(who, points ? { kind: 'list', label: who, items: points } : text(what)),
      ),
    ),
    warnings.length > 0 &&
      section(
        'Risks for this site’s rows',
        warnings.map((warning) => note(warning, 'warning')),
        note('These can point to single rows. Keep this sheet within the site.'),
      ),
    section('Approval', text('Name, date and signature:')),
  );
  const footer = `Made on ${new Date().toISOString().slice(0, 10)} by p2d2 ${VERSION}.`;
  return htmlDocument(`For approval${plan.title ? `: ${plan.title}` : ''}`, blocks, { footer });
}
