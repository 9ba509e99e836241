import type { TopologyName } from '#shared/graph/topologies.ts';
import type { Study } from '#shared/study/study.ts';
import { present } from '#shared/wording.ts';
import { fewestPeers } from './company.ts';
import { runLeaves } from './consent-leaves.ts';
import { neighbourLearns } from './consent-neighbour.ts';
import { peersLearn, smallTotalsShow } from './consent-totals.ts';
import { minimumOf, type Demands } from './demands.ts';

/** What taking part gives away, in plain words. docs/privacy.md has the reasons. */
export interface Disclosure {
  leaves: string[];
  learns: { who: string; what: string }[];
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
  const uncovered = study.privacy ? ' (without noise, so ε does not cover it)' : '';
  return {
    leaves: present([
      'Your name in this room, whether you have a file and it fits the study, how your links fare, and whether your part in a run fails. No row is sent, nor your file’s name.',
      `Only if you choose to tell: the reason for such a fault, or that the study keeps under half, or under a tenth, of your rows${uncovered}.`,
      Boolean(study.privacy) &&
        'Not covered by ε: whether your file fits and you take part, and the study itself, which the host may have drafted from its own rows.',
      Boolean(study.codebook?.length) &&
        `From the host alone: the codebook, to everyone in the room${uncovered}. Where your file departs from it is not sent.`,
      ...runLeaves(study),
    ]),
    learns: [
      {
        who: 'The server',
        what: `Your network address, the sizes and times of messages through it, the topology, and who is linked to whom${topology === 'random' ? ', by which it could test a guess at the study’s seed' : ''}. Not the rest of the study, the names or any number from your rows. It does supply this program’s code.`,
      },
      { who: 'A neighbour', what: neighbourLearns(study, peers, topology) },
      { who: 'The other peers', what: peersLearn(study, peers, fewest) },
      ...(study.privacy
        ? []
        : [{ who: 'Any peer, from small totals', what: smallTotalsShow(study, peers, demands) }]),
      {
        who: 'Whoever gets the model',
        what: `The study, the coefficients, level and site names, and pooled figures such as the row count, spreads and scores.${study.describe ? ' Also Table 1. The coefficients and spreads may give away a count that it hides.' : ''}`,
      },
    ],
  };
}
