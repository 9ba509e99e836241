// Rubin's rules, with Barnard and Rubin's degrees of freedom, as `mice::pool` has them.
import tQuantile from '@stdlib/stats-base-dists-t-quantile';
import type { Design } from '#shared/design/design.ts';
import { rounded } from '#shared/model/format.ts';
import type { Inference, JointTest, Model, TermInference } from '#shared/model/model.ts';
import { Factor } from '#shared/optim/metric/factor.ts';
import { dot, total } from '#shared/optim/vectors.ts';
import { curvesOf } from '../curves.ts';
import { fisherP, twoSidedP } from '../p-values.ts';

const mean = (values: readonly number[]): number => total(values) / values.length;

/** Of like structures: the mean of every number, and the rest as the first has it. */
export function meanOf<T>(all: readonly T[]): T {
  const [first] = all;
  if (all.every((each) => each === first)) return first;
  if (typeof first === 'number') return mean(all.filter((each) => typeof each === 'number')) as T;
  if (typeof first !== 'object' || first === null) return first;
  const entries = Object.keys(first).map((key) => [key, meanOf(all.map((each) => each?.[key as keyof T]))]);
  return (Array.isArray(first) ? entries.map(([, value]) => value) : Object.fromEntries(entries)) as T;
}

/** The covariance between imputations, with the factor 1 + 1/m. */
function between(a: readonly number[], b: readonly number[]): number {
  const [m, centreA, centreB] = [a.length, mean(a), mean(b)];
  return ((1 + 1 / m) * total(a.map((value, at) => (value - centreA) * (b[at] - centreB)))) / (m - 1);
}

/** @param complete the degrees of freedom if no cell were missing */
export function rubin(
  estimates: readonly number[],
  errors: readonly number[],
  complete: number,
): Required<Omit<TermInference, 'name' | 'class'>> {
  const [estimate, within, added] = [
    mean(estimates),
    mean(errors.map((error) => error * error)),
    between(estimates, estimates),
  ];
  const [standardError, share] = [Math.sqrt(within + added), Math.max(added / (within + added), 1e-4)];
  const [large, observed] = [
    (estimates.length - 1) / (share * share),
    ((complete + 1) / (complete + 3)) * complete * (1 - share),
  ];
  const degreesOfFreedom = (large * observed) / (large + observed);
  const [statistic, reach] = [
    estimate / standardError,
    rounded(tQuantile(0.975, degreesOfFreedom)) * standardError,
  ];
  return {
    estimate,
    standardError,
    statistic,
    pValue: twoSidedP(statistic, degreesOfFreedom),
    lower: estimate - reach,
    upper: estimate + reach,
    degreesOfFreedom,
    missingInformation: (added / within + 2 / (degreesOfFreedom + 3)) / (added / within + 1),
  };
}

const keyOf = (term: TermInference): string =>
  term.class === undefined ? term.name : `${term.class}:${term.name}`;

/** Li, Raghunathan and Rubin's D₁. */
function jointTest(name: string, draws: readonly number[][], within: readonly Float64Array[]): JointTest {
  const [k, factor] = [draws.length, new Factor()];
  for (const row of within) factor.append(row);
  const increase = mean(
    draws.map((own, a) => factor.solve(Float64Array.from(draws, (other) => between(own, other)))[a]),
  );
  const estimates = Float64Array.from(draws, mean);
  const statistic = dot(estimates, factor.solve(estimates.slice())) / (k * (1 + increase));
  const [t, r] = [k * (draws[0].length - 1), Math.max(increase, 1e-4)];
  const freedom = t > 4 ? 4 + (t - 4) * (1 + (1 - 2 / t) / r) ** 2 : (t * (1 + 1 / k) * (1 + 1 / r) ** 2) / 2;
  return { name, degreesOfFreedom: k, statistic, pValue: fisherP(statistic, k, freedom) };
}

function pooledInference(models: readonly Model[], average: Model, design: Design): Partial<Model> {
  const [{ study, training, covariance: within, thresholds }, first] = [average, models[0].inference!];
  const complete = Math.max(
    1,
    training?.events === undefined ? first.residualDegreesOfFreedom : training.events - first.terms.length,
  );
  const fits = first.terms.map((_, j) => models.map(({ inference }) => inference!.terms[j]));
  const draws = new Map(fits.map((all) => [keyOf(all[0]), all.map(({ estimate }) => estimate)]));
  const terms = fits.map((all) => ({
    ...all[0],
    ...rubin(
      draws.get(keyOf(all[0]))!,
      all.map(({ standardError }) => standardError),
      complete,
    ),
  }));
  const errorsOf = (set: Pick<Model, 'standardErrors'>, className?: string): Pick<Model, 'standardErrors'> =>
    set.standardErrors
      ? {
          standardErrors: Object.fromEntries(
            terms.flatMap((term) =>
              term.class === className && Object.hasOwn(set.standardErrors!, term.name)
                ? [[term.name, term.standardError]]
                : [],
            ),
          ),
        }
      : {};
  const keys = [...draws.keys()];
  const covariance =
    within &&
    Object.fromEntries(
      keys.map((a) => [
        a,
        Object.fromEntries(keys.map((b) => [b, within[a][b] + between(draws.get(a)!, draws.get(b)!)])),
      ]),
    );
  const joint = (within ? (first.joint ?? []) : []).map(({ name }) => {
    const { names } = design.groups.find(({ label }) => label === name)!;
    const own = terms.filter((term) => names.includes(term.name)).map(keyOf);
    return jointTest(
      name,
      own.map((key) => draws.get(key)!),
      own.map((a) => Float64Array.from(own, (b) => within![a][b])),
    );
  });
  // Contrasts and bands take the fewest of any term.
  const freedom = Math.min(...terms.map(({ degreesOfFreedom }) => degreesOfFreedom));
  const inference: Inference = {
    terms,
    ...(joint.length > 0 && { joint }),
    distribution: 't',
    residualDegreesOfFreedom: freedom,
  };
  const reachOf = (contrast: ArrayLike<number>): number =>
    rounded(tQuantile(0.975, freedom)) *
    Math.sqrt(
      total(
        design.terms.flatMap((a, j) =>
          design.terms.map((b, l) => contrast[j] * contrast[l] * (covariance![a]?.[b] ?? 0)),
        ),
      ),
    );
  const coefficients = design.terms.map((term) => average.coefficients[term]);
  return {
    inference,
    covariance,
    ...errorsOf(average),
    ...(average.byClass
      ? {
          byClass: Object.fromEntries(
            Object.entries(average.byClass).map(([name, set]) => [name, { ...set, ...errorsOf(set, name) }]),
          ),
        }
      : curvesOf(study, design, coefficients, covariance && reachOf)),
    ...(thresholds && {
      thresholdErrors: thresholds.map(
        (_, k) =>
          rubin(
            models.map((each) => each.thresholds![k]),
            models.map((each) => each.thresholdErrors![k]),
            complete,
          ).standardError,
      ),
    }),
  };
}

/** The coefficients, scores and further parameters are means over the imputations. */
export function pooledModel(
  models: readonly Model[],
  design: Design,
  missing: Record<string, number>,
): Model {
  const { newtonSteps, exchanges } = models.at(-1)!;
  const average = meanOf(models);
  const namesOf = ({ inference }: Model): string | undefined => inference?.terms.map(keyOf).join();
  const lacking = models.find((model) => !model.inference || namesOf(model) !== namesOf(models[0]));
  const noInference = lacking
    ? (lacking.noInference ?? 'A term is constant in some imputations and not in others.')
    : models.length < 2 && 'One imputation cannot show how much the missing cells matter. Ask for several.';
  const model: Model = {
    ...average,
    ...{
      inference: undefined,
      covariance: undefined,
      classConfusion: undefined,
      thresholdErrors: undefined,
      curves: undefined,
    },
    converged: models.every(({ converged }) => converged),
    newtonSteps,
    exchanges,
    imputation: { imputations: models.length, missing },
    // They differ in their figures from one imputation to the next.
    warnings: [
      ...new Map(
        models.flatMap(({ warnings }) => warnings.map((text) => [text.replace(/[\d.,]+/g, ''), text])),
      ).values(),
    ],
    ...(noInference ? { noInference } : pooledInference(models, average, design)),
  };
  for (const set of noInference ? [model, ...Object.values(model.byClass ?? {})] : [])
    delete set.standardErrors;
  return model;
}
