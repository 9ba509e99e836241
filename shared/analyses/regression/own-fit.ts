// The study fitted to this site's rows alone. Nothing here is sent.
import { targetFault, type Design } from '#shared/design/design.ts';
import { RunError } from '#shared/errors.ts';
import type { TermInference } from '#shared/model/model.ts';
import { closedGate } from '#shared/release/gate.ts';
import { MAX_DENSE } from '#shared/solvers/curvature.ts';
import { solveByNewton } from '#shared/solvers/newton.ts';
import { problemOf, type Problem } from '#shared/solvers/problem.ts';
import { quietControls, type Solution } from '#shared/solvers/solver.ts';
import type { Study } from '#shared/study/study.ts';
import { oneStepEstimates } from './one-step.ts';
import { report } from './report.ts';
import { aloneIn } from '#shared/design/within-sites.ts';

const CONTROLS = quietControls(1e-8, 200);

type Estimate = Pick<TermInference, 'estimate' | 'standardError' | 'lower' | 'upper'>;

/** For this peer's eyes only. */
export interface OwnFit {
  /** The terms that this site takes part for. */
  estimates: Record<string, Estimate>;
  /** Why it was counted out for all of them, if it was. */
  obstacle?: string;
  /** Whether they are one step from the pooled fit, since its own has no optimum. */
  isOneStep?: boolean;
}

/**
 * Without penalty or bounds, whatever the study has: a shrunken estimate has no variance to weigh it by.
 * @param rare the terms whose estimate would rest on fewer rows than the minimum count
 */
export async function ownFitOf(
  asked: Study,
  pooled: Design,
  { minimum, rare, pooledFit }: { minimum: number; rare: ReadonlySet<string>; pooledFit: Float64Array },
): Promise<OwnFit> {
  const plain = { l1: 0, l2: 0, lower: null, upper: null, crossValidation: null, holdout: 0 };
  const study = { ...asked, ...plain, siteIntercepts: false, randomIntercept: false, variance: undefined };
  const design = aloneIn(asked, pooled);
  const out = (why: string): OwnFit => ({ estimates: {}, obstacle: `This site was counted out. ${why}` });
  const { count } = design.rows;
  if (count === 0) return out('It has no row to fit.');
  const fault = targetFault(study, design.own);
  if (fault) return out(`${fault} here.`);
  let problem = problemOf(study, design, { moments: design.own }, 1);
  if (problem.live.length > MAX_DENSE)
    return out(`Standard errors are computed for up to ${MAX_DENSE} parameters.`);
  if (count < problem.live.length + Math.max(1, minimum))
    return out('It has too few rows to fit the model alone.');

  const whole = problem;
  const byOneStep = (why: string): OwnFit => {
    const found = whole.canRunAway ? oneStepEstimates(design, whole, pooledFit) : [];
    const sound = found.filter(([name]) => !rare.has(name));
    if (sound.length > 0) return { estimates: Object.fromEntries(sound), isOneStep: true };
    return out(found.length > 0 ? tooRare : why);
  };
  const tooRare = `Each term would rest on fewer than ${minimum} of its rows.`;
  const solve = (which: Problem): Promise<Solution> =>
    solveByNewton(closedGate(), which, which.origin, CONTROLS);
  try {
    let solution = await solve(problem);
    // Terms that depend on one another here, as where the reference level is lacking, do not mean what they do elsewhere.
    const { dependent = [], directions = [] } = solution.basis ?? {};
    if (dependent.length > 0) {
      problem = { ...problem, live: problem.live.filter((j) => directions.some((along) => along[j] !== 0)) };
      solution = await solve(problem);
    }
    const { inference, noInference = '' } = await report(closedGate(), study, design, problem, solution, {
      minimum: 0,
      rows: 0,
    });
    if (!inference) return byOneStep(noInference);
    const tied = new Set(dependent.map((j) => design.terms[j]));
    const sound = inference.terms
      .slice(Number(study.intercept))
      .filter(({ name, standardError }) => standardError > 0 && !tied.has(name) && !rare.has(name));
    if (sound.length === 0)
      return out(
        inference.terms.some(({ name }) => rare.has(name)) ? tooRare : 'No term varies here by itself.',
      );
    return {
      estimates: Object.fromEntries(
        sound.map(({ name, estimate, standardError, lower, upper }) => [
          name,
          { estimate, standardError, lower, upper },
        ]),
      ),
    };
  } catch (error) {
    if (!(error instanceof RunError)) throw error;
    return byOneStep(`Its rows alone give no model. ${error.message.split(/(?<=\.) (?=Add a penalty)/)[0]}`);
  }
}
