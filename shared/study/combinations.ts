// What groupings, shapes and imputation cannot be combined with, and why.
import { matchKey } from '#shared/data/table.ts';
import { FAMILY_NAMES } from '#shared/families/index.ts';
import { isPublished } from '#shared/optim/methods/index.ts';
import { imputes, isOrdinal, OPTIONS, type OptionName } from './options.ts';
import type { Study } from './schema.ts';

export const lossesFor = (name: OptionName): string =>
  new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(
    FAMILY_NAMES.filter((loss) => OPTIONS[name].applies?.({ loss })),
  );

const isGiven = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));

type Reasons = [options: OptionName[], why: string][];

const PENALTIES: OptionName[] = ['l1', 'l2', 'crossValidation', 'lower', 'upper'];

const BESIDE_RANDOM: Reasons = [
  [
    ['privacy'],
    'a site’s own effect lets one row change the gradient of all its rows, which no budget can bound',
  ],
  [['siteIntercepts'], 'a site’s effect is either fixed or random'],
  [PENALTIES, 'its variance is that of a likelihood without penalty or bounds. Use site intercepts'],
  [
    ['robust', 'cluster'],
    'it makes a site’s rows depend on one another, and robust errors take them as independent',
  ],
];

const BESIDE_IMPUTATION: Reasons = [
  [['privacy'], 'its many models need exact totals'],
  [PENALTIES, 'Rubin’s rules need standard errors, which a fit with a penalty or bounds lacks'],
  [['holdout'], 'the outcomes of held-out rows would help to impute their own features'],
  [['describe'], 'that describes the cells as they were. Add an analysis of the kind "describe" to a plan'],
  [
    ['effect', 'horizons', 'heterogeneity'],
    'that is made from one set of rows, and is not pooled over imputations',
  ],
  [['normalizeRows', 'openEnded'], 'each column is imputed by name, in its own units'],
];

const BESIDE_SPANS: Reasons = [[['horizons'], 'an absolute risk needs one baseline, which starts at time 0']];

function clash(study: Study, subject: string, reasons: Reasons): string | undefined {
  for (const [options, why] of reasons) {
    const name = options.find(
      (each) => isGiven(study[each]) || (/lower|upper/.test(each) && study[each] === 0),
    );
    if (name) return `${subject} cannot be combined with “${OPTIONS[name].label}”: ${why}.`;
  }
  return undefined;
}

export function combinationFault(study: Study): string | false | undefined {
  const { entry, strata = [], cluster, randomIntercept, target, event } = study;
  const idle = (['entry', 'strata', 'power', 'order', 'randomIntercept'] as const).find(
    (name) => isGiven(study[name]) && !OPTIONS[name].applies!(study),
  );
  if (idle) return `“${OPTIONS[idle].label}” applies to ${lossesFor(idle)} loss only.`;
  if (study.imputations && !imputes(study))
    return 'A number of imputations applies only if missing cells are imputed.';
  const outcome = [target, event ?? target].map(matchKey);
  const twice = [entry, cluster, ...strata].find((name) => name && outcome.includes(matchKey(name)));
  if (twice) return `"${twice}" is the outcome, so it cannot be an entry time, a stratum or a cluster too.`;
  if (randomIntercept && !study.intercept)
    return 'A random intercept varies about the intercept, so the study must have one.';
  if (isOrdinal(study) && !study.intercept)
    return 'The thresholds of an ordinal model are its intercepts, so the study must have one.';
  if (imputes(study) && isPublished(study.method))
    return 'Multiple imputation needs the default method, p2d2, or newton.';
  return (
    (randomIntercept && clash(study, 'A random intercept', BESIDE_RANDOM)) ||
    (imputes(study) && clash(study, 'Multiple imputation', BESIDE_IMPUTATION)) ||
    (isGiven(cluster) &&
      clash(study, 'Clustered errors', [[['privacy'], 'they need exact totals of the rows’ residuals']])) ||
    (isGiven(entry) && clash(study, 'Entry times', BESIDE_SPANS)) ||
    (isGiven(strata) && clash(study, 'Strata', BESIDE_SPANS))
  );
}
