import { hasClasses } from '#shared/study/options.ts';
import type { Study } from '#shared/study/study.ts';
import { toleratedColluders } from '#shared/masking/masks.ts';

/** What taking part gives away, in plain words. docs/privacy.md has the reasons. */
export interface Disclosure {
  leaves: string[];
  learns: { who: string; what: string }[];
}

const present = (lines: (string | false | null)[]): string[] =>
  lines.filter((line) => typeof line === 'string');

function exactLeaves(study: Study): string[] {
  const hasCategories = study.features.some(({ type }) => type !== 'numeric');
  const namesClasses = hasClasses(study) && study.positive.length === 0;
  return present([
    hasCategories && 'The names of the category levels in your rows, without their counts.',
    namesClasses && `Which values of "${study.target}" occur in your rows.`,
    'Masked sums over your rows: counts, means, spreads, gradients, curvature and errors.',
    'One vector a round, to your neighbours.',
    study.crossValidation &&
      (study.crossValidation.folds === 'sites'
        ? 'The same sums with each site left out in turn. The differences show every peer your own site’s sums and error, masks or not.'
        : 'The same sums with each fold left out, at many strengths. The differences show totals over one fold’s rows, a smaller group than all rows.'),
    study.holdout > 0 &&
      'Masked counts of your held-out rows by score and outcome. In the total, a bin may hold a single row, of an unnamed site.',
  ]);
}

function neighbourLearns(study: Study): string {
  if (study.privacy) return 'Your noisy sums, and no more than the guarantee allows about any one row.';
  return study.method === 'p2d2'
    ? 'Something of how your feature values are spread: with very few rows, the values themselves. Your labels reach it only through the pooled totals.'
    : 'Your exact gradient in every round, which is a sum of your rows weighted by their labels. With very few rows, that is the rows.';
}

function peersLearn(study: Study, peers: number): string {
  if (study.privacy) {
    const { epsilon, delta } = study.privacy;
    return `Even all together, nothing that one row more or less in your file would change by more than ε = ${epsilon}, δ = ${delta} allow. Each run adds to that.`;
  }
  if (peers <= 2)
    return 'The pooled totals. With two peers, the other one subtracts its own part and has your sums.';
  const group = toleratedColluders(peers) + 1;
  return `The pooled totals. It takes ${group} of them working together to unmask your sums.`;
}

export function describeDisclosure(study: Study, peers: number): Disclosure {
  const sent = study.privacy
    ? [
        'Noisy counts and sums, and the names of category levels that many of your rows share.',
        'One vector a round, made from clipped and noised gradients.',
      ]
    : exactLeaves(study);
  const leaving = study.dropSilentPeers
    ? 'If you fall silent the run goes on without you'
    : 'If a run is repeated without you';
  return {
    leaves: ['Your name in this room, and whether your file fits the study. No row is sent.', ...sent],
    learns: [
      {
        who: 'The server',
        what: 'Your network address, and who is linked to whom. Not the study, the names or any number. It does supply this program’s code.',
      },
      { who: 'A neighbour', what: neighbourLearns(study) },
      {
        who: 'The other peers',
        what: present([
          peersLearn(study, peers),
          !study.privacy && `${leaving}, the totals before and after show your sums.`,
        ]).join(' '),
      },
      {
        who: 'Whoever gets the model',
        what: 'The coefficients, level names, site names, the pooled row count and summary figures.',
      },
    ],
  };
}
