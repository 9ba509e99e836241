// The consent text: what a site sends in a run, in the order in which it does.
import { openSplines } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import { hasClasses, isPerClass } from '#shared/study/options.ts';
import { isStratified, outcomeOf } from '#shared/study/outcome.ts';
import { isUnpenalised, type Study } from '#shared/study/study.ts';
import { present } from '#shared/wording.ts';

/** A private fit runs no rounds, whatever the method. */
export const hasRounds = (study: Study): boolean => !study.privacy && study.method !== 'newton';

export const hasCategories = ({ features }: Study): boolean =>
  features.some(({ type }) => type !== 'numeric');

/** Where the study says what is positive, no site need tell which classes it has. */
const namesClasses = (study: Study): boolean => hasClasses(study) && study.positive.length === 0;

/** Whether the first message, which no mask covers, names values in a site's rows. */
export const namesValues = (study: Study): boolean => hasCategories(study) || namesClasses(study);

const sendsScores = (study: Study): boolean => study.robust && isUnpenalised(study);

const MAY_BE_ONE = 'may hold a single row, of an unnamed site';

function offerLeaves(study: Study): string[] {
  return present([
    hasCategories(study) && 'Unmasked: the names of the category levels in your rows, without their counts.',
    namesClasses(study) && `Unmasked: which values of "${outcomeOf(study)}" occur in your rows.`,
    study.openEnded && 'Unmasked: the highest column number in your file.',
  ]);
}

function countsLeave(study: Study): string[] {
  const byOutcome = sendsScores(study) ? ', by outcome too' : '';
  const when = study.minCount === 0 ? 'If any peer asks for them' : 'Before any sum of values';
  return [
    ...openSplines(formulaOf(study.formula, [])).map(
      ({ label }) =>
        `Masked counts of your rows in bins, to place the knots of ${label}. In the total a bin ${MAY_BE_ONE}.`,
    ),
    `${when}, masked counts: your rows, which levels you hold, and for each term the cells present and the rows off its usual value${byOutcome}. Where a term is nearly constant, masked votes on that value.`,
  ];
}

function fitLeaves(study: Study): string[] {
  return present([
    'Masked sums over your rows: counts, means, spreads, gradients, curvature and errors.',
    'Masked counts, to check that the sites match: your rows of each level, which columns you code as 0/1 or 1/2 or unlike the others, and a short hash of all your rows together.',
    hasClasses(study) &&
      !namesClasses(study) &&
      `Masked likewise: whether "${outcomeOf(study)}" has two values in your rows, or more, and a hash of the one that counts as 0. The total may show that value, with no site’s name.`,
    Boolean(study.weights) &&
      `The sums are weighted by "${study.weights}", whose total is among them.${study.minCount === 0 ? '' : ' Before them, masked counts of your rows by the size of their weight, to within a factor of 2.'} A row that far outweighs the rest shows through in a total.`,
    isPerClass(study) &&
      `The sums are taken class by class, so their totals show each class’s rows and column sums.`,
    isStratified(study) &&
      `Masked likewise: your number of events, whether your rows add to the fit, and their spreads about your own means. No time in "${study.target}" is sent, nor any mean, count or hash of the times. The sums depend on their order alone.`,
    study.siteIntercepts &&
      'Masked likewise: whether your rows add to the fit, their spreads about your own means, and your intercept times your rows, for the mean of all sites. The intercept itself is not sent.',
    study.crossValidation &&
      (study.crossValidation.folds === 'sites'
        ? 'The same sums with each site left out in turn. The differences show every peer your own site’s sums and error, masks or not.'
        : 'The same sums with each fold left out, at many strengths. The differences show totals over one fold’s rows, a smaller group than all rows.'),
    hasRounds(study) &&
      `One ${study.roundMasks ? 'masked' : 'unmasked'} vector a round, to each neighbour, and masked sums of your current model.`,
  ]);
}

function tableOneLeaves(study: Study): string {
  const sent = `For Table 1, masked: your rows read and each column’s missing cells; then${hasClasses(study) ? ', by outcome,' : ''} your rows of each level, means, spreads, and counts in bins for the quartiles.`;
  return study.minCount === 0
    ? `${sent} The table prints every count, however small.`
    : `${sent} The table hides small counts from its readers, but not from the peers: in the totals a level or bin ${MAY_BE_ONE}.`;
}

function scoresLeave(study: Study): string | false {
  const rows = study.holdout > 0 ? 'held-out rows' : 'rows';
  if (!hasClasses(study) || study.event)
    return study.holdout > 0 && `Masked sums of the errors in your ${rows}.`;
  const table = `Masked counts of your ${isPerClass(study) ? rows : 'rows'} by true and predicted class`;
  if (isPerClass(study) || study.holdout === 0) return `${table}. In the total a cell ${MAY_BE_ONE}.`;
  return (study.minCount ?? 0) > 1
    ? `${table}, and of your ${rows} by rough score. In the total a cell ${MAY_BE_ONE}. Then by score and outcome, in bins of ${study.minCount} or more rows in the total.`
    : `${table}, and of your ${rows} by score and outcome. In the total a cell ${MAY_BE_ONE}.`;
}

function reportLeaves(study: Study): string[] {
  return present([
    study.describe && tableOneLeaves(study),
    scoresLeave(study),
    sendsScores(study) &&
      'For robust errors, one more masked sum: the products of your columns, weighted by each row’s squared residual. Rows that the model fits badly stand out in it.',
    Boolean(study.event) &&
      'Masked likewise: how many pairs of your rows the model ranks rightly, wrongly or alike, and, with no penalty, your gradient and curvature weighted by how late each event comes in that order. Your survival curves are not sent.',
    study.heterogeneity &&
      'Masked likewise: which terms you can estimate alone, and for each its inverse variance v, with v times your estimate and its square.',
  ]);
}

export function runLeaves(study: Study): string[] {
  if (!study.privacy)
    return [offerLeaves, countsLeave, fitLeaves, reportLeaves].flatMap((part) => part(study));
  return [
    'Noisy counts and sums, and the names of category levels that many of your rows share.',
    'Masked sums of your rows’ gradients and curvature, clipped and with noise.',
  ];
}
