import { openSplines } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import { hasClasses, isPerClass } from '#shared/study/options.ts';
import type { Study } from '#shared/study/study.ts';
import { toleratedColluders } from '#shared/masking/partners.ts';
import { buildTopology, type TopologyName } from '#shared/graph/topologies.ts';
import { isPublished } from '#shared/optim/methods/index.ts';
import { fewestPeers } from './company.ts';
import { minimumOf, ownLevelsRule, USUAL_MINIMUM, type Demands } from './demands.ts';
import { noiseSharers } from './noisy-sums.ts';
import type { Budget } from './outlook.ts';
import { roundExposure } from './round-exposure.ts';
import { isStratified, outcomeOf } from '#shared/study/outcome.ts';

/** What taking part gives away, in plain words. docs/privacy.md has the reasons. */
export interface Disclosure {
  leaves: string[];
  learns: { who: string; what: string }[];
}

const present = (lines: (string | false | null)[]): string[] =>
  lines.filter((line) => typeof line === 'string');

/** A private fit runs no rounds, whatever the method. */
const hasRounds = (study: Study): boolean => !study.privacy && study.method !== 'newton';

const roundsLeave = ({ roundMasks }: Study): string =>
  `One ${roundMasks ? 'masked' : 'unmasked'} vector a round, to each neighbour`;

function tableOneLeaves(study: Study): string {
  const sent = `For Table 1, masked: your rows read and each column’s missing cells; then${hasClasses(study) ? ', by outcome,' : ''} your rows of each level, means, spreads, and counts in bins for the quartiles.`;
  return study.minCount === 0
    ? `${sent} The table prints every count, however small.`
    : `${sent} The table hides small counts from its readers, but not from the peers: in the totals a level or bin may hold a single row, of an unnamed site.`;
}

function exactLeaves(study: Study): string[] {
  const hasCategories = study.features.some(({ type }) => type !== 'numeric');
  const namesClasses = hasClasses(study) && study.positive.length === 0;
  return present([
    hasCategories && 'The names of the category levels in your rows, without their counts.',
    namesClasses && `Which values of "${outcomeOf(study)}" occur in your rows.`,
    study.minCount !== 0 &&
      'First, masked counts: your rows, which levels you hold, and for each term the cells present and the rows off its usual value. Where a term is nearly constant, masked votes on that value.',
    'Masked sums over your rows: counts, means, spreads, gradients, curvature and errors.',
    'Masked counts, to check that the sites match: your rows of each level, which columns you code as 0/1 or 1/2 or unlike the others, and a short hash of all your rows together.',
    hasClasses(study) &&
      !namesClasses &&
      `Masked likewise: whether "${outcomeOf(study)}" has two values in your rows, or more, and a hash of the one that counts as 0. The total may show that value, with no site’s name.`,
    ...openSplines(formulaOf(study.formula, [])).map(
      ({ label }) =>
        `Masked counts of your rows in bins, to place the knots of ${label}. In the total a bin may hold a single row, of an unnamed site.`,
    ),
    Boolean(study.weights) &&
      `The sums are weighted by "${study.weights}", whose total is among them.${study.minCount === 0 ? '' : ' Before them, masked counts of your rows by the size of their weight, to within a factor of 2.'} A row that far outweighs the rest shows through in a total.`,
    isPerClass(study) &&
      `The sums are taken class by class, so their totals show each class’s rows and column sums. Also masked counts of your ${study.holdout > 0 ? 'held-out ' : ''}rows by true and predicted class. In the total a cell may hold a single row, of an unnamed site.`,
    study.robust &&
      'For robust errors, one more masked sum: the products of your columns, weighted by each row’s squared residual.',
    isStratified(study) &&
      `Masked likewise: your number of events, whether your rows add to the fit, and their spreads about your own means. No time in "${study.target}" is sent, nor any mean, count or hash of the times. The sums depend on their order alone.`,
    Boolean(study.event) &&
      'Masked likewise: how many pairs of your rows the model ranks rightly, wrongly or alike, and, with no penalty, your gradient and curvature weighted by how late each event comes in that order. Your survival curves are not sent.',
    study.siteIntercepts &&
      'Masked likewise: whether your rows add to the fit, their spreads about your own means, and your intercept times your rows, for the mean of all sites. The intercept itself is not sent.',
    study.heterogeneity &&
      'Masked likewise: which terms you can estimate alone, and for each its inverse variance v, with v times your estimate and its square.',
    study.describe && tableOneLeaves(study),
    hasRounds(study) && `${roundsLeave(study)}.`,
    study.crossValidation &&
      (study.crossValidation.folds === 'sites'
        ? 'The same sums with each site left out in turn. The differences show every peer your own site’s sums and error, masks or not.'
        : 'The same sums with each fold left out, at many strengths. The differences show totals over one fold’s rows, a smaller group than all rows.'),
    study.holdout > 0 &&
      !study.event &&
      !isPerClass(study) &&
      ((study.minCount ?? 0) > 1
        ? `Masked counts of your held-out rows by rough score, then by score and outcome, in bins of ${study.minCount} or more rows in the total.`
        : 'Masked counts of your held-out rows by score and outcome. In the total, a bin may hold a single row, of an unnamed site.'),
  ]);
}

function vectorShows(study: Study): string {
  const { method, siteIntercepts, balancedStart } = study;
  const isBalanced = balancedStart && !isPublished(method);
  if (isStratified(study))
    return `sums of your rows, weighted by who had an event and in what order: with very few rows, the rows themselves.${!isBalanced ? '' : ' The balanced start does not hide outcomes here, as it does for the other losses.'}`;
  const labels = siteIntercepts
    ? 'Through your own intercept they can also show the mean of your target, such as your share of positives.'
    : 'Your labels enter only through the pooled totals.';
  return !isBalanced
    ? 'your exact gradient, a sum of your rows weighted by their labels: with very few rows, the rows themselves.'
    : `how your feature values are spread: with very few rows, the values themselves. ${labels}`;
}

function masksHide(peers: number, topology: TopologyName, seed: number): string {
  if (peers <= 2) return 'Your vector, unmasked: with two peers there is no other to hide it among.';
  const { loneListeners, fewestLinks, unmaskers, isComplete } = roundExposure(
    buildTopology(topology, peers, seed),
  );
  const here = `With ${peers} peers on the “${topology}” topology`;
  if (loneListeners > 0) {
    return `Perhaps your vector, unmasked. ${here}, ${loneListeners} ${loneListeners > 1 ? 'have' : 'has'} one link, and such a peer hears its neighbour in the clear. The rest get sums, which many rounds may let them tell apart. The graph changes with the peers.`;
  }
  const now = isComplete
    ? `only the sum of all the others’ vectors. It takes ${unmaskers} peers together to unmask yours.`
    : `only a weighted sum of ${fewestLinks} or more vectors. ${unmaskers} peers together can unmask one, and over many rounds even a single peer may tell them apart.`;
  return `${here}, ${now} If peers come, go or cannot connect, the graph changes and may hide less: a neighbour left with one link hears you in the clear.`;
}

function neighbourLearns(study: Study, peers: number, topology: TopologyName): string {
  if (study.privacy) return 'No more than the other peers: a private fit sends only masked sums, with noise.';
  if (!hasRounds(study)) return 'No more than the other peers: Newton steps send only masked sums.';
  return study.roundMasks
    ? `${masksHide(peers, topology, study.seed)} Unmasked, your vectors show ${vectorShows(study)}`
    : `Your vector of every round, in the clear. These show ${vectorShows(study)}`;
}

function totalsHold({ method, crossValidation }: Study): string {
  const steered = 'about the largest curvature at any one site, and ';
  const rest = crossValidation ? ' and at each step of cross-validation' : '';
  const when =
    method === 'newton'
      ? 'at each Newton step'
      : `at the final check${isPublished(method) ? '' : ', at each step if Newton steps take over'}`;
  return `The pooled totals, with ${method === 'newton' ? '' : steered}the pooled Hessian ${when}${rest}.`;
}

function smallTotals({ minCount }: Study): string {
  if (minCount !== null && minCount > 1)
    return `The run stops at the counts if fewer than ${minCount} rows stand apart in a term or a class, or make up a group. A combination of columns can still single out a row, and the Hessian then shows it.`;
  const told = minCount === 0 ? '' : ` Below ${USUAL_MINIMUM} such rows the model warns of it, afterwards.`;
  return `If only one row has some feature, the Hessian shows that whole row.${told}`;
}

const ownClasses = (study: Study): string | false =>
  isPerClass(study) &&
  `If your site alone holds a class of "${study.target}", the totals show how many such rows you have, and their sums, masks or not. The run would go on.`;

function ownLevels(study: Study, demands: Demands): string | false {
  if (study.features.every(({ type }) => type === 'numeric')) return false;
  const shown =
    'If your site alone holds a level, the totals show how many such rows you have, and their sums, masks or not.';
  return ownLevelsRule(study, demands) === 'stop'
    ? `${shown} You would stop the run before that, though the others can then infer that the level is yours.`
    : `${shown} The run would go on.`;
}

/** What the totals show of a site's own intercept and estimates, when few sites are in them. */
function ownResults({ siteIntercepts, heterogeneity, minCount }: Study, peers: number): string | false {
  const own = present([siteIntercepts && 'intercept', heterogeneity && 'estimates']).join(' and ');
  if (!own) return false;
  if (peers <= 2) return `The other peer can thus work out your own ${own}.`;
  return present([
    siteIntercepts &&
      'A site with one class or one row adds nothing, so it hides nobody: if only one other site adds to the fit, it can work out your sums and your intercept.',
    heterogeneity &&
      ((minCount ?? 0) > 1
        ? 'A term is tested only if three sites or more can estimate it alone.'
        : 'If only you and one other site can estimate a term alone, that site can work out your estimate.'),
    `Among three sites, one that knows the others’ sizes can come close to ${present([siteIntercepts && 'their column means', heterogeneity && 'their estimates']).join(' and ')}.`,
  ]).join(' ');
}

function guaranteeOf({ epsilon, delta, colluders }: Budget, peers: number): string {
  const bound = `nothing that one row more or less in your file would change by more than ε = ${epsilon}, δ = ${delta} allow. Each run adds to that.`;
  if (colluders === undefined) return `Even all together, ${bound}`;
  const who = colluders === 1 ? 'Each on its own' : `In a group of up to ${colluders}`;
  const sharers = noiseSharers(peers, colluders);
  const part =
    sharers > 1
      ? `The noise is shared: among ${peers} peers you add 1/${sharers} of its variance, and rely`
      : `Among ${peers} peers you add all the noise. In a room that can share it, you add a part and rely`;
  return `${who}, ${bound} ${part} on the others to add theirs. Then ${colluders + 1} or more together, or one who poses as so many, may learn more than ε allows.`;
}

function peersLearn(study: Study, peers: number): string {
  if (study.privacy) return guaranteeOf(study.privacy, peers);
  const unmasking =
    peers <= 2
      ? 'With two peers, the other one subtracts its own part and has your sums.'
      : `It takes ${unmaskersAmong(peers)} of them working together to unmask your sums.`;
  return `${totalsHold(study)} ${unmasking}`;
}

const unmaskersAmong = (peers: number): number => toleratedColluders(peers) + 1;

/** How far the room may shrink before this peer is asked again. */
function floorWords({ privacy }: Study, peers: number, fewest: number): string | false {
  if (peers <= 2) return false;
  if (fewest <= 2)
    return 'You agreed among two peers, so your consent holds down to two, who can unmask each other.';
  const isWeaker = !privacy && unmaskersAmong(fewest) < unmaskersAmong(peers);
  const there = isWeaker ? `, where it takes only ${unmaskersAmong(fewest)}` : '';
  return `Your consent holds down to ${fewest} peers${there}. Among fewer you are asked again.`;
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
  const sent = study.privacy
    ? [
        'Noisy counts and sums, and the names of category levels that many of your rows share.',
        'Masked sums of your rows’ gradients and curvature, clipped and with noise.',
      ]
    : exactLeaves(study);
  const uncovered = study.privacy ? ' (without noise, so ε does not cover it)' : '';
  const leaving = study.dropSilentPeers
    ? 'If you fall silent the run goes on without you'
    : 'If a run is repeated without you';
  return {
    leaves: present([
      'Your name in this room, whether your file fits the study, and whether your part in a run fails. No row is sent, nor your file’s name.',
      `Only if you choose to tell: the reason for such a fault, or that the study keeps under half, or under a tenth, of your rows${uncovered}.`,
      Boolean(study.privacy) &&
        'Not covered by ε: whether your file fits and you take part, and the study itself, which the host may have drafted from its own rows.',
      Boolean(study.codebook?.length) &&
        `From the host alone: the codebook, to everyone in the room${uncovered}. Where your file departs from it is not sent.`,
      ...sent,
    ]),
    learns: [
      {
        who: 'The server',
        what: `Your network address, the topology, and who is linked to whom${topology === 'random' ? ', by which it could test a guess at the study’s seed' : ''}. Not the rest of the study, the names or any number from your rows. It does supply this program’s code.`,
      },
      { who: 'A neighbour', what: neighbourLearns(study, peers, topology) },
      {
        who: 'The other peers',
        what: present([
          peersLearn(study, peers),
          ownResults(study, peers),
          floorWords(study, peers, fewest),
          !study.privacy && `${leaving}, the totals before and after show your sums.`,
        ]).join(' '),
      },
      ...(study.privacy
        ? []
        : [
            {
              who: 'Any peer, from small totals',
              what: present([
                smallTotals(study),
                peers > 2 && ownLevels(study, demands),
                peers > 2 && ownClasses(study),
              ]).join(' '),
            },
          ]),
      {
        who: 'Whoever gets the model',
        what: `The coefficients, level names, site names, the pooled row count and summary figures.${study.describe ? ' Also Table 1. The coefficients and spreads may give away a count that it hides.' : ''}`,
      },
    ],
  };
}
