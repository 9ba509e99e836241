import type { TopologyName } from '#shared/graph/topologies.ts';
import { fewestPeers } from '#shared/privacy/company.ts';
import { minimumOf, type Demands } from '#shared/privacy/demands.ts';
import { ROOM_RELEASES } from '#shared/release/declared/room.ts';
import { releasesOf } from '#shared/release/declared/study.ts';
import { declare, GUARDS, type Declared } from '#shared/release/release.ts';
import type { Study } from '#shared/study/study.ts';
import { present } from '#shared/wording.ts';
import { neighbourLearns } from './neighbour.ts';
import { peersLearn, smallTotalsShow } from './totals.ts';

/** What taking part gives away, in plain words. docs/privacy.md has the reasons. */
export interface Disclosure {
  /** A line for each release that the room and the study declare. */
  leaves: string[];
  learns: { who: string; what: string }[];
}

const FORM_WORDS: Record<Declared['form'], string> = {
  clear: 'Unmasked: ',
  sealed: 'To the room: ',
  masked: 'Masked: ',
  noisy: 'With noise: ',
  round: '',
};

function leadOf({ form, guard }: Declared): string {
  if (guard.after === GUARDS.permission.after) return 'Only if you choose to tell: ';
  return guard === GUARDS.entry && form === 'clear' ? 'To the server: ' : FORM_WORDS[form];
}

function lineOf(release: Declared): string {
  const [lead, { holds }] = [leadOf(release), release];
  return lead ? lead + holds[0].toLowerCase() + holds.slice(1) : holds;
}

/** @param fewest the floor of a consent that was already given */
export function describeDisclosure(
  proposed: Study,
  peers: number,
  topology: TopologyName,
  fewest = fewestPeers(proposed, peers),
  demands: Demands = {},
): Disclosure {
  const study = { ...proposed, minCount: minimumOf(proposed, demands.minCount) };
  const releases = releasesOf(study, peers);
  const shownBy = (form: Declared['form']): string[] =>
    present(releases.map((release) => release.form === form && release.shows));
  return {
    leaves: present([
      ...[...declare(ROOM_RELEASES, null), ...releases].map(lineOf),
      study.privacy &&
        'Not covered by ε: all that leaves without noise. That includes whether you take part, and the study itself, which the host may have drafted from its own rows.',
    ]),
    learns: [
      {
        who: 'The server',
        what: `Your network address, the sizes and times of messages through it, the topology, and who is linked to whom${topology === 'random' ? ', by which it could test a guess at the study’s seed' : ''}. Not the rest of the study, the names or any number from your rows. It does supply this program’s code.`,
      },
      { who: 'A neighbour', what: [neighbourLearns(study, peers, topology), ...shownBy('round')].join(' ') },
      { who: 'The other peers', what: peersLearn(study, peers, fewest) },
      ...(study.privacy
        ? []
        : [
            { who: 'Any peer, from these totals', what: shownBy('masked').join(' ') },
            { who: 'Any peer, from small totals', what: smallTotalsShow(study, peers, demands) },
          ]),
      {
        who: 'Whoever gets the model',
        what: `The study, the coefficients, level and site names, and pooled figures such as the row count, spreads and scores.${study.describe ? ' Also Table 1. The coefficients and spreads may give away a count that it hides.' : ''}`,
      },
    ],
  };
}
