// What follows the coefficients. Each step adds to the model, or to what its site alone is told.
import { describe, withLabels } from '#shared/analyses/describe/describe.ts';
import type { Design } from '#shared/design/design.ts';
import type { Sample } from '#shared/design/sample.ts';
import type { Model } from '#shared/model/model.ts';
import type { Problem, Tuned } from '#shared/solvers/problem.ts';
import type { Solution } from '#shared/solvers/solver.ts';
import type { Binding } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';
import { imputes } from '#shared/study/options.ts';
import { mostTheta } from './further.ts';
import { withOwnEffect } from './random-intercept.ts';
import { compareWithAlone } from './comparison.ts';
import type { Fitting } from './fitting.ts';
import { testHeterogeneity } from './heterogeneity.ts';
import type { OwnFindings } from './outcome.ts';
import { report } from './report.ts';
import { averageIntercepts, companyCautions } from './site-intercepts.ts';
import { subjectOf } from './subject.ts';
import { assessSurvival } from './survival/survival.ts';
import type { Gate } from '#shared/release/gate.ts';

export interface Solved {
  fitting: Fitting;
  /** The lane's, or one imputation's share of it. */
  gate: Gate;
  /** With the strength that cross-validation chose. */
  study: Tuned;
  binding: Binding;
  sample: Sample;
  design: Design;
  problem: Problem;
  solution: Solution;
  /** The gate for the scores, whose sum carries the sites' verdicts on each other. */
  closing: Gate;
  heldOutRows: number;
  model: Partial<Model> & Pick<Model, 'warnings'>;
  own: OwnFindings;
}

interface Finding {
  applies?(study: Study): unknown;
  add(solved: Solved): Promise<void>;
}

/** In order. */
const FINDINGS: Finding[] = [
  {
    applies: (study) => study.describe,
    async add({ fitting: { gate, table, lane }, study, binding, sample, model }) {
      const description = await describe(
        gate,
        subjectOf(study, table, binding, sample, lane.otherLines),
        lane.minimum(),
      );
      model.description = withLabels(description, study.features);
    },
  },
  {
    applies: (study) => study.siteIntercepts,
    async add(solved) {
      const { gate, study, design, problem, solution } = solved;
      const { w, own, shift } = await averageIntercepts(gate, study, design, problem, solution.at.w);
      solved.solution = { ...solution, at: { ...solution.at, w } };
      solved.own.ownIntercept = own;
      // Engines may round a logarithm differently, and all sites must hold the same bytes.
      if (shift !== undefined) solved.model.interceptShift = Math.fround(shift);
    },
  },
  {
    async add({ fitting, closing, study, design, problem, solution, heldOutRows, model }) {
      const binning = { minimum: fitting.lane.minimum() ?? 0, rows: heldOutRows };
      const { warnings, ...scores } = await report(closing, study, design, problem, solution, binning);
      Object.assign(model, scores);
      model.warnings.push(...warnings, ...(design.within ? companyCautions(study, design.within) : []));
    },
  },
  {
    applies: (study) => study.event && !imputes(study),
    async add({ fitting, study, design, problem, solution, model, own }) {
      const { findings, curves } = await assessSurvival(
        fitting.gate,
        study,
        design,
        { w: solution.at.w, live: problem.live },
        model,
      );
      Object.assign(model, findings);
      own.ownSurvival = curves;
    },
  },
  {
    applies: (study) => study.heterogeneity,
    async add(solved) {
      const { fitting, study, solution, model, own } = solved;
      const tested = await testHeterogeneity(fitting.lane, study, { ...solved, w: solution.at.w });
      [model.heterogeneity, own.ownFit] = [tested.heterogeneity, tested.ownFit];
    },
  },
  {
    async add({ study, design, problem, solution, model, own }) {
      const { w } = withOwnEffect(problem, solution.at);
      if (study.randomIntercept) own.ownEffect = w.at(-1)! - solution.at.w.at(-1)!;
      if (study.theta) model.theta = study.theta;
      if (study.theta === mostTheta(design))
        model.warnings.push(
          'The counts vary no more than Poisson counts would, so θ has no finite estimate and stands at its limit. Poisson loss gives the same fit.',
        );
      own.comparison = await compareWithAlone(study, design, w);
    },
  },
];

/** All that is known before the solver starts. */
export type Designed = Omit<Solved, 'problem' | 'solution' | 'model' | 'own'>;

export async function withFindings(fitted: Omit<Solved, 'model' | 'own'>): Promise<Solved> {
  const { study, solution } = fitted;
  const solved = { ...fitted, model: { converged: solution.converged, l1: study.l1, warnings: [] }, own: {} };
  for (const { applies = () => true, add } of FINDINGS) if (applies(study)) await add(solved);
  return solved;
}
