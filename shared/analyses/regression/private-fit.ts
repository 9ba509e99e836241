import { COMMON_LEVELS, DECLARED_LEVELS } from '#shared/release/declared/opening.ts';
import { Accountant } from '#shared/privacy/accountant.ts';
import { bindShard } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';
import type { Privacy } from '#shared/model/model.ts';
import { isTooFew, type Budget } from '#shared/privacy/outlook.ts';
import { encodingOf } from '#shared/design/encoding.ts';
import type { Fitting } from './fitting.ts';
import type { Outcome } from './outcome.ts';
import { stepReporter } from './progress.ts';
import { buildPrivateDesign } from '#shared/design/private/design.ts';
import { privateLevels } from '#shared/design/private/levels.ts';
import { noiseIn, privateCautions } from './private-noise.ts';
import { noiseSharers } from '#shared/privacy/shared-noise.ts';
import { NoisySums } from '#shared/release/noisy-sums.ts';
import { solvePrivately } from '#shared/solvers/private/solve.ts';
import { problemOf } from '#shared/solvers/problem.ts';

/** A study under differential privacy. Every use of the rows is charged to the accountant; none is exact. */
export async function fitPrivately(fitting: Fitting, study: Study, budget: Budget): Promise<Outcome> {
  const { gate, table, observe } = fitting;
  const { seat } = gate;
  const accountant = new Accountant(budget);
  const sums = new NoisySums(gate, accountant, budget.colluders);

  observe({ type: 'phase', phase: 'agreeing' });
  const binding = bindShard(table, study);
  const columns = privateLevels(study, binding, accountant).map((levels, j) => {
    const { name, levels: declared } = study.features[j];
    return { name, levels, release: declared ? DECLARED_LEVELS : COMMON_LEVELS };
  });
  const agreed = await gate.agreeOnLevels({ columns });

  observe({ type: 'phase', phase: 'scaling' });
  const design = await buildPrivateDesign(
    sums,
    study,
    binding,
    encodingOf(study, [[], ...agreed.levels], binding),
  );
  observe({ type: 'terms', terms: design.terms });

  observe({ type: 'phase', phase: 'solving' });
  const problem = problemOf(study, design, { moments: design.pooled }, seat.graph.size);
  const report = stepReporter(fitting);
  const solution = await solvePrivately({
    design,
    problem,
    sums,
    mostSteps: study.maxRounds,
    onStep(w, total) {
      report(w, total);
      return gate.turn();
    },
  });
  const { w, clip, noise } = solution;
  const { uncertainty, isNoisy } = noiseIn(study, design, problem, solution);
  const sites = seat.graph.size;
  // A column that came to no term was asked for all the same. Of a wide design, a lasso may need few.
  const terms = solution.isBound
    ? w.filter((value) => value !== 0).length
    : Math.max(design.terms.length, study.features.length);
  const swamped = isNoisy || isTooFew(budget, { rows: design.pooled.count, terms, sites });
  const { epsilon, delta } = budget;
  const sharing = noiseSharers(sites, budget.colluders) > 1 && { colluders: budget.colluders };
  const privacy: Privacy = {
    approximate: true,
    epsilon,
    delta,
    ...sharing,
    clip,
    noise,
    uncertainty,
    swamped,
  };
  const model = fitting.modelOf(study, design, w, {
    privacy,
    noInference: 'Standard errors would need exact totals, which differential privacy does not release.',
    warnings: privateCautions(study, design, privacy),
  });
  return { model };
}
