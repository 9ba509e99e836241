import type { Demands } from '#shared/privacy/demands.ts';
import { ROOM_RELEASES } from '#shared/release/declared/room.ts';
import { declare, GUARDS, type Declared } from '#shared/release/release.ts';
import { present } from '#shared/wording.ts';
import { gistOf } from './gist.ts';
import { neighbourLearns } from './neighbour.ts';
import { peersLearn, smallTotalsShow } from './totals.ts';
import { isOneStudy } from '#shared/plan/plan.ts';
import { SITE_CHOICE } from '#shared/release/declared/plan.ts';
import { declares, type Undertaking } from './undertaking.ts';

/** What taking part gives away, in plain words. docs/privacy.md has the reasons. */
export interface Disclosure {
  /** All the rest, in a few sentences. */
  gist: string;
  /** A line for each release that the room and the study declare. */
  leaves: string[];
  /** `points` are the parts of a long `what`, for a list. */
  learns: { who: string; what: string; points?: string[] }[];
  /** Whether the plan asks for results by site, to which each site agrees or not. */
  asksForSiteResults: boolean;
}

const FORM_WORDS: Record<Declared['form'], string> = {
  clear: 'Unmasked: ',
  sealed: 'To the room: ',
  addressed: 'To the host, if it has no rows: ',
  masked: 'Masked: ',
  noisy: 'With noise: ',
  round: '',
  'clear round': '',
};

function leadOf({ form, guard }: Declared): string {
  if (guard.after === GUARDS.permission.after) return 'Only if you choose to tell: ';
  return guard === GUARDS.entry && form === 'clear' ? 'To the server: ' : FORM_WORDS[form];
}

function lineOf(release: Declared): string {
  const [lead, { holds }] = [leadOf(release), release];
  return lead ? lead + holds[0].toLowerCase() + holds.slice(1) : holds;
}

export function consentText(undertaking: Undertaking, fewest: number, demands: Demands): Disclosure {
  const { plan, releases, topology } = undertaking;
  const shownBy = (...forms: Declared['form'][]): string[] => [
    ...new Set(present(releases.map(({ form, shows }) => forms.includes(form) && shows))),
  ];
  const isPlan = !isOneStudy(plan);
  const points = shownBy('masked');
  return {
    gist: gistOf(undertaking),
    asksForSiteResults: declares(undertaking, SITE_CHOICE),
    leaves: present([
      ...[...declare(ROOM_RELEASES, null), ...releases].map(lineOf),
      plan.privacy &&
        'Not covered by ε: all that leaves without noise. That includes whether you take part, and the study itself, which the host may have drafted from its own rows.',
    ]),
    learns: [
      {
        who: 'The server',
        what: `Your network address, the sizes and times of messages through it, the topology, and who is linked to whom${topology === 'random' ? ', by which it could test a guess at the study’s seed' : ''}. Not the rest of the study, the names or any number from your rows. It does supply this program’s code.`,
      },
      {
        who: 'A neighbour',
        what: [neighbourLearns(undertaking), ...shownBy('round', 'clear round')].join(' '),
      },
      { who: 'The other peers', what: peersLearn(undertaking, fewest) },
      ...(plan.privacy
        ? []
        : [
            { who: 'Any peer, from these totals', what: points.join(' '), points },
            { who: 'Any peer, from small totals', what: smallTotalsShow(undertaking, demands) },
          ]),
      {
        who: `Whoever gets the ${isPlan ? 'record' : 'model'}`,
        what: `The ${isPlan ? 'plan, the rows left after each step' : 'study'}, the coefficients, level and site names, and pooled figures such as the row count, spreads and scores.${plan.privacy ? '' : ' With standard errors comes their covariance, and so the pooled curvature.'}${releases.some(({ id }) => id.endsWith('Table 1')) ? ' Also Table 1. The coefficients and spreads may give away a count that it hides.' : ''}`,
      },
    ],
  };
}
