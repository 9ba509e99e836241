import { methodTitle } from '#shared/optim/methods/index.ts';
import { listed } from '#shared/wording.ts';
import { hasBounds, type Study } from './study.ts';

const MODELS = {
  logistic: 'Logistic regression',
  squared: 'Linear regression',
  poisson: 'Poisson regression',
};
/** Consent needs every column named; only a list as long as an image's pixels is cut short. */
const NAMED_IN_FULL = 100;

function penaltyOf(study: Study): string {
  const { l1, l2, lower, upper, crossValidation } = study;
  const folds = crossValidation?.folds === 'sites' ? 'leave-one-site-out' : `${crossValidation?.folds}-fold`;
  const parts = [
    crossValidation && `l1 chosen by ${folds} cross-validation`,
    l1 > 0 && `l1 = ${l1}`,
    l2 > 0 && `l2 = ${l2}`,
    hasBounds(study) && `coefficients from ${lower ?? '−∞'} to ${upper ?? '∞'}`,
  ];
  return parts.filter(Boolean).join(', ') || 'None';
}

/** A study in plain words, line by line. */
export function describeStudy(study: Study): { label: string; value: string }[] {
  const { features, privacy, mu, alpha } = study;
  const names = features.map(({ name, type }) => (type === 'numeric' ? name : `${name} (categories)`));
  const rest = names.length > NAMED_IN_FULL ? ` and ${names.length - NAMED_IN_FULL} more` : '';
  const preparation = [
    study.missing === 'drop' ? 'rows with a missing cell are dropped' : 'missing numbers get the pooled mean',
    study.normalizeRows && 'rows are scaled to unit length',
    !study.standardize && 'columns are not standardised',
    !study.intercept && 'no intercept',
    study.holdout > 0 && `${Math.round(study.holdout * 100)}% are held out for evaluation`,
  ];
  const lines = {
    Model: `${MODELS[study.loss]} of "${study.target}"`,
    'Counts as 1': listed(study.positive),
    Exposure: study.exposure,
    Features:
      names.slice(0, NAMED_IN_FULL).join(', ') + rest + (study.openEnded ? ', and any higher index' : ''),
    Penalty: penaltyOf(study),
    Rows: preparation.filter(Boolean).join('; '),
    Method: [methodTitle(study.method), mu && `μ = ${mu}`, alpha && `α = ${alpha}`]
      .filter(Boolean)
      .join(', '),
    Privacy:
      privacy &&
      `Differential privacy, ε = ${privacy.epsilon}, δ = ${privacy.delta}: the model is approximate`,
    'Silent peers': study.dropSilentPeers && 'The run goes on without them',
  };
  return Object.entries(lines).flatMap(([label, value]) => (value ? [{ label, value }] : []));
}
