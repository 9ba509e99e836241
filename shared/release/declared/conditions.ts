import { isPublished } from '#shared/optim/methods/index.ts';
import type { Condition, Release } from '#shared/release/release.ts';
import { openPolynomials, openSplines } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { hasClasses, hasPositives, imputes, isOrdinal, isPerClass } from '#shared/study/options.ts';
import { hasSiteEffects, isStratified, isWithinSites } from '#shared/study/outcome.ts';
import { isRobust, isUnpenalised, type Study } from '#shared/study/study.ts';

export interface Circumstances {
  study: Study;
  peers: number;
}

export type StudyRelease = Release<Circumstances>;
type When = Condition<Circumstances>;

const when = (words: string, holds: (study: Study, peers: number) => boolean): When => ({
  words,
  holds: ({ study, peers }) => holds(study, peers),
});

const hasCategories = ({ features }: Study): boolean => features.some(({ type }) => type !== 'numeric');

/** Where the study says what is positive, no site need tell which classes it has. */
const namesClasses = (study: Study): boolean => hasClasses(study) && study.positive.length === 0;

/** Whether the first message, which no mask covers, names values in a site's rows. */
const namesValues = (study: Study): boolean =>
  study.privacy
    ? study.features.some(({ type, levels }) => type !== 'numeric' && !levels)
    : hasCategories(study) || namesClasses(study);

/** A private fit runs no rounds, whatever the method. */
const hasRounds = (study: Study): boolean => !study.privacy && study.method !== 'newton' && !imputes(study);

const isBalanced = ({ balancedStart, method }: Study): boolean => balancedStart && !isPublished(method);
/** Whether outcomes enter a gradient only as a constant term, which a balanced start takes out. */
const cancels = (study: Study): boolean => !FAMILIES[study.loss].loss?.slope && !isStratified(study);
const scoresClasses = (study: Study): boolean => hasClasses(study) && !study.event && !isOrdinal(study);
const hasRoc = (study: Study): boolean => scoresClasses(study) && !isPerClass(study) && study.holdout > 0;

export const WHEN = {
  categories: when('with categories', hasCategories),
  declaredLevels: when('with declared levels', ({ features }) => features.some(({ levels }) => levels)),
  undeclaredLevels: when('with undeclared levels', namesValues),
  classesNamed: when('with classes but no positive values', namesClasses),
  positivesListed: when('with positive values', (study) => hasClasses(study) && !namesClasses(study)),
  classes: when('with classes', scoresClasses),
  manyClasses: when('under multinomial loss', isPerClass),
  openEnded: when('with LIBSVM files', ({ openEnded }) => openEnded),
  formula: when('with a formula', ({ formula }) => formula !== null),
  polynomials: when(
    'with poly or scale',
    ({ formula }) => openPolynomials(formulaOf(formula, [])).length > 0,
  ),
  openKnots: when('with open knots', ({ formula }) => openSplines(formulaOf(formula, [])).length > 0),
  weights: when('with weights', ({ weights }) => weights !== null),
  meanFill: when('unless rows with gaps are dropped', ({ missing }) => missing !== 'drop'),
  imputation: when('with multiple imputation', imputes),
  publicRows: when('with a minimum count of 0', ({ minCount }) => minCount === 0),
  heldOut: when('with held-out rows', ({ holdout }) => holdout > 0),
  roc: when('with two classes and held-out rows', hasRoc),
  robust: when('with robust errors', (study) => isRobust(study) && isUnpenalised(study)),
  clusters: when('with clusters', ({ cluster }) => Boolean(cluster)),
  strata: when('with further strata or entry times', ({ strata, entry }) => Boolean(entry ?? strata?.length)),
  randomIntercept: when('with a random intercept', ({ randomIntercept }) => Boolean(randomIntercept)),
  theta: when('under negative binomial loss', ({ loss }) => Boolean(FAMILIES[loss].estimatesTheta)),
  unpenalised: when('with no penalty', isUnpenalised),
  ridge: when('with a ridge', ({ l2 }) => l2 > 0),
  crossValidation: when('with cross-validation', ({ crossValidation }) => crossValidation !== null),
  byFold: when('by folds', ({ crossValidation }) => typeof crossValidation?.folds === 'number'),
  bySite: when('by site', ({ crossValidation }) => crossValidation?.folds === 'sites'),
  withinSites: when('with site intercepts or Cox loss', isWithinSites),
  siteIntercepts: when('with site intercepts', ({ siteIntercepts }) => siteIntercepts),
  interceptErrors: when(
    'with site intercepts and no penalty',
    (study) => study.siteIntercepts && isUnpenalised(study),
  ),
  cox: when('under Cox loss', isStratified),
  heterogeneity: when('with a test of heterogeneity', ({ heterogeneity }) => heterogeneity),
  siteEstimates: when('if the sites’ estimates are shown', ({ siteEstimates }) => Boolean(siteEstimates)),
  standardised: when(
    'for a logistic model with an effect',
    (study) => Boolean(study.effect) && hasPositives(study) && !study.event,
  ),
  horizons: when('with horizons', ({ horizons }) => Boolean(horizons?.length)),
  tableOne: when('with Table 1', ({ describe }) => describe),
  twoPeers: when('among two peers', (_, peers) => peers <= 2),
  morePeers: when('among more peers', (_, peers) => peers > 2),
  noMinimumAmongMore: when(
    'among more, with no minimum count',
    ({ minCount }, peers) => peers > 2 && (minCount ?? 0) < 2,
  ),
  minimumAmongMore: when('with one', ({ minCount }, peers) => peers > 2 && (minCount ?? 0) > 1),
  newton: when('under `newton` or imputation', (study) => !hasRounds(study)),
  selfTuning: when('under `p2d2`', (study) => study.method === 'p2d2' && !imputes(study)),
  published: when('under a published method', ({ method }) => isPublished(method)),
  stepOpen: when(
    'under a published method, unless μ is given',
    ({ method, mu }) => isPublished(method) && mu === null,
  ),
  rounds: when('with rounds', hasRounds),
  roundMasks: when('with rounds', (study) => hasRounds(study) && study.roundMasks),
  noRoundMasks: when('without round masks', (study) => hasRounds(study) && !study.roundMasks),
  balanced: when('after a balanced start', (study) => isBalanced(study) && cancels(study)),
  labelsCancel: when(
    'then, with one intercept',
    (study) => isBalanced(study) && cancels(study) && !hasSiteEffects(study),
  ),
  ownMeanShows: when(
    'then, with site effects',
    (study) => isBalanced(study) && cancels(study) && hasSiteEffects(study),
  ),
  outcomesShow: when(
    'if the loss’s slope is not the mean less the outcome',
    (study) => isBalanced(study) && !cancels(study) && !isStratified(study),
  ),
  unbalanced: when('without one', (study) => !isBalanced(study) && !isStratified(study)),
} satisfies Record<string, When>;
