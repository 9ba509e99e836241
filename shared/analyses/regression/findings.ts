// What follows the coefficients. Each step adds to the model, or to what its site alone is told.
import { describe, withLabels } from '#shared/analyses/describe/describe.ts';
import type { Design } from '#shared/design/design.ts';
import type { Sample } from '#shared/design/sample.ts';
import type { Model } from '#shared/model/model.ts';
import type { Problem } from '#shared/solvers/problem.ts';
import type { Solution } from '#shared/solvers/solver.ts';
import type { Binding } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';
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
  /** With the strength that cross-validation chose. */
  study: Study;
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
export const FINDINGS: Finding[] = [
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
      const { fitting, study, design, problem, solution } = solved;
      const { w, own, shift } = await averageIntercepts(fitting.gate, study, design, problem, solution.at.w);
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
    applies: (study) => study.event,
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
    async add({ study, design, solution, own }) {
      own.comparison = await compareWithAlone(study, design, solution.at.w);
    },
  },
];
