// What leaves on the way from the counts to the coefficients.
import { GUARDS } from '#shared/release/release.ts';
import { WHEN, type StudyRelease } from './conditions.ts';

/** A masked sum of values, which waits for the counts of all terms. */
export const valueSum = (
  id: string,
  rest: Pick<StudyRelease, 'when' | 'holds' | 'shows' | 'gist'>,
): StudyRelease => ({
  id,
  form: 'masked',
  guard: GUARDS.termCounts,
  ...rest,
});

export const FILLING_MEANS = valueSum('means to fill missing cells', {
  when: WHEN.meanFill,
  holds: 'Each numeric column’s cells and their sum, for the mean that fills its gaps.',
});

export const MOMENTS = valueSum('row counts, means and spreads', {
  holds: [
    'Your rows, and the mean and spread of each term and of the outcome.',
    [WHEN.weights, 'These and later sums are weighted, and the total weight is among them.'],
    [
      WHEN.cox,
      'A Cox model sends no time, nor any mean or hash of the times: its sums depend on their order alone.',
    ],
  ],
  shows: [[WHEN.weights, 'A row that far outweighs the rest shows through in a total.']],
});

export const SITE_CHECKS = valueSum('checks that the sites match', {
  holds: [
    'To check that the sites match: your rows of each level and class, which columns you code as 0/1 or 1/2 or unlike the others, how many codes a column has that counts up from 0 or 1, and a short hash of all your rows together.',
    [
      WHEN.positivesListed,
      'Also whether the outcome has two values in your rows, or more, and a hash of the one that counts as 0.',
    ],
  ],
  shows: [[WHEN.positivesListed, 'The totals may show the value that counts as 0, with no site’s name.']],
});

export const ADDING_SITES = valueSum('the sites that add to the fit', {
  when: WHEN.withinSites,
  holds: 'Whether you have rows, and whether they add to the fit.',
  shows: [
    [
      WHEN.morePeers,
      'A site with one row, one class or no event adds nothing, so it hides nobody: if only one other site adds to the fit, it can work out your sums.',
    ],
  ],
});

export const SPREADS_WITHIN: StudyRelease = {
  id: 'spreads within sites',
  form: 'masked',
  guard: { after: 'the count of the sites that add to the fit' },
  when: WHEN.withinSites,
  holds: 'The spread of each term about your own mean.',
  shows: [
    [
      WHEN.morePeers,
      'Among three sites, one that knows the others’ sizes can come close to their column means.',
    ],
  ],
};

export const FOLD_MOMENTS = valueSum('means and spreads of the folds', {
  when: WHEN.crossValidation,
  holds: 'The same means and spreads with each fold left out.',
  gist: [[WHEN.bySite, 'Leaving out each site in turn shows your sums to every peer.']],
  shows: [
    [WHEN.byFold, 'The differences show totals over one fold’s rows, a smaller group than all rows.'],
    [
      WHEN.bySite,
      'Each site is a fold, so the differences show every peer your own site’s sums and error, masks or not.',
    ],
  ],
});

export const FOLD_STEPS = valueSum('gradients and curvature of the folds', {
  when: WHEN.crossValidation,
  holds: 'Gradients and curvature with each fold left out, at 30 strengths of the penalty.',
  shows: 'The pooled Hessian at each step of cross-validation.',
});

export const FOLD_ERRORS = valueSum('held-out errors of the folds', {
  when: WHEN.crossValidation,
  holds: 'The error in each fold, at each strength.',
});

export const COLUMN_PRODUCTS = valueSum('products of the columns', {
  when: WHEN.selfTuning,
  holds: [
    'Unless the model has over 128 coefficients to fit: the sum over your rows of the product of each two terms, with no outcome in it.',
    [WHEN.withinSites, 'The terms are taken about your own means, over the rows that add to the fit.'],
  ],
  shows:
    'The pooled covariance of the terms. For two 0/1 terms it gives the number of rows that have both, which may be one.',
});

export const STEEPEST_CURVATURE = valueSum('the steepest curvature', {
  when: WHEN.selfTuning,
  holds: 'The steepest curvature of your loss.',
  shows:
    'The mean, and about the largest curvature at any one site. Among three sites, each can work out the other two’s, unnamed.',
});

export const PROGRESS = valueSum('curvature and progress, to set the steps by', {
  when: WHEN.selfTuning,
  holds:
    'Every few rounds, eight numbers on the size of your model and its steps, and the curvature along them.',
});

export const CURVATURE_BOUND = valueSum('the curvature bound', {
  when: WHEN.stepOpen,
  holds: 'A bound on the curvature of your loss.',
  shows: 'The largest curvature bound, unnamed. Its site can tell the second largest.',
});

export const ROUND_VECTOR: StudyRelease = {
  id: 'the method’s vector',
  form: 'round',
  guard: GUARDS.termCounts,
  when: WHEN.roundMasks,
  holds: [
    [WHEN.morePeers, 'One masked vector a round, to each neighbour.'],
    [WHEN.twoPeers, 'One unmasked vector a round, to each neighbour.'],
  ],
  shows: [
    [
      WHEN.balanced,
      'Unmasked, your vectors show how your feature values are spread: with very few rows, the values themselves.',
    ],
    [WHEN.labelsCancel, 'In those vectors your labels enter only through the pooled totals.'],
    [
      WHEN.ownMeanShows,
      'Through your own intercept they can also show the mean of your target, such as your share of positives.',
    ],
    [
      WHEN.unbalanced,
      'Unmasked, your vectors show your exact gradient, a sum of your rows weighted by their labels: with very few rows, the rows themselves.',
    ],
    [
      WHEN.outcomesShow,
      'Unmasked, your vectors show sums of your rows weighted by their outcomes, which do not cancel under this loss: with very few rows, the rows themselves.',
    ],
    [
      WHEN.cox,
      'Unmasked, the vectors of a Cox model show sums of your rows, weighted by who had an event and in what order: with very few rows, the rows themselves. Its outcomes do not cancel.',
    ],
  ],
};

export const CLEAR_ROUND_VECTOR: StudyRelease = {
  ...ROUND_VECTOR,
  form: 'clear round',
  when: WHEN.noRoundMasks,
  holds: 'One unmasked vector a round, to each neighbour.',
};

export const MEAN_MODEL = valueSum('the mean of the agents’ models', {
  when: WHEN.rounds,
  holds: 'At each check, your current model.',
});

export const GRADIENTS = valueSum('gradients', {
  holds: 'Your loss and gradient at a model that all peers hold.',
  shows: [
    [
      WHEN.strata,
      'Rows are compared only with those at risk beside them. If a term varies among just a few such rows, its sums are theirs, and no count sees that.',
    ],
    [
      WHEN.manyClasses,
      'The sums are taken class by class, so the totals show each class’s rows and column sums. If your site alone holds a class, those are your own, masks or not, and the run goes on.',
    ],
  ],
});

export const CURVATURE = valueSum('gradients and curvature', {
  holds: 'The same with your Hessian: the products of your columns, weighted by the model.',
  shows: [
    [WHEN.newton, 'The pooled Hessian at each Newton step.'],
    [
      WHEN.selfTuning,
      'The pooled Hessian at each try of the final check, and at each step if Newton steps take over.',
    ],
    [WHEN.published, 'The pooled Hessian at the final check.'],
  ],
});

export const UNRIDGED_CURVATURE = valueSum('curvature of the coefficients with no ridge', {
  when: WHEN.ridge,
  holds: 'In a wide fit, the Hessian’s columns for the intercept and the unpenalised terms.',
});

export const REBASED_PRODUCTS = valueSum('products of nearly dependent columns', {
  holds: 'If columns nearly depend on one another: their products in a better basis.',
});

export const SEPARATION = valueSum('whether the data are separable', {
  holds: 'If the fit seems to run away: whether your rows let it, and a sum like a gradient.',
});
