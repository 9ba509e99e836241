// The consent text: what the pooled totals show to every peer.
import { toleratedColluders } from '#shared/masking/partners.ts';
import { loneRowsRule, ownLevelsRule, USUAL_MINIMUM, type Demands } from '#shared/privacy/demands.ts';
import type { Budget } from '#shared/privacy/outlook.ts';
import { noiseSharers } from '#shared/privacy/shared-noise.ts';
import type { Plan } from '#shared/plan/plan.ts';
import { LEVEL_NAMES } from '#shared/release/declared/opening.ts';
import { declares, type Undertaking } from './undertaking.ts';
import { present } from '#shared/wording.ts';

function smallTotals({ minCount }: Plan): string {
  if (minCount !== null && minCount > 1)
    return `The run stops at the counts if fewer than ${minCount} rows stand apart in a term or a class, or make up a group. The product of two terms can still single out a row, and the Hessian then shows it.`;
  const told = minCount === 0 ? '' : ` Below ${USUAL_MINIMUM} such rows the model warns of it, afterwards.`;
  return `If only one row has some feature, the Hessian shows that whole row.${told}`;
}

function loneRows(plan: Plan, demands: Demands): string | false {
  const rule = loneRowsRule(plan, demands);
  if (!rule) return false;
  const then =
    rule === 'stop'
      ? 'It stops the run at one that you have not accepted, and the others see that it did.'
      : 'It tells you of them, and the run goes on.';
  return `Your site looks for rows of its own that its sums would single out. ${then}`;
}

function ownLevels(plan: Plan, demands: Demands): string {
  const shown =
    'If your site alone holds a level, the totals show how many such rows you have, and their sums, masks or not.';
  return ownLevelsRule(plan, demands) === 'stop'
    ? `${shown} You would stop the run before that, though the others can then infer that the level is yours.`
    : `${shown} The run would go on.`;
}

const UNCHECKED =
  'Nothing checks for an outcome, a 0/1 feature or a combination of levels that only your site has, whose totals are your own.';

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

function totalsShow(plan: Plan, peers: number): string {
  if (plan.privacy) return guaranteeOf(plan.privacy, peers);
  const unmasking =
    peers <= 2
      ? 'With two peers, the other one subtracts its own part and has your sums.'
      : `It takes ${unmaskersAmong(peers)} of them working together to unmask your sums.`;
  return `The pooled total of each masked sum. ${unmasking}`;
}

const unmaskersAmong = (peers: number): number => toleratedColluders(peers) + 1;

/** How far the room may shrink before this peer is asked again. */
function floorWords({ privacy }: Plan, peers: number, fewest: number): string | false {
  if (peers <= 2) return false;
  if (fewest <= 2)
    return 'You agreed among two peers, so your consent holds down to two, who can unmask each other.';
  const isWeaker = !privacy && unmaskersAmong(fewest) < unmaskersAmong(peers);
  const there = isWeaker ? `, where it takes only ${unmaskersAmong(fewest)}` : '';
  return `Your consent holds down to ${fewest} peers${there}. Among fewer, or if one of them is replaced, you are asked again.`;
}

export function peersLearn({ plan, peers }: Undertaking, fewest: number): string {
  const leaving = plan.dropSilentPeers
    ? 'If you fall silent the run goes on without you'
    : 'If a run is repeated without you';
  return present([
    totalsShow(plan, peers),
    floorWords(plan, peers, fewest),
    !plan.privacy && `${leaving}, the totals before and after show your sums.`,
  ]).join(' ');
}

export function smallTotalsShow(undertaking: Undertaking, demands: Demands): string {
  const { plan, peers } = undertaking;
  return present([
    smallTotals(plan),
    loneRows(plan, demands),
    ...(peers > 2 ? [declares(undertaking, LEVEL_NAMES) && ownLevels(plan, demands), UNCHECKED] : []),
  ]).join(' ');
}
