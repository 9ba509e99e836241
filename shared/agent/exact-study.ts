import { pathCaution } from '#shared/analyses/regression/cautions.ts';
import type { Table } from '#shared/data/table.ts';
import { bindShard, type Binding } from '#shared/study/bind.ts';
import { extendTo, highestIndex } from '#shared/study/open-ended.ts';
import type { Study } from '#shared/study/study.ts';
import type { Offer } from '#shared/release/offer.ts';
import { guardedSample, stopsAtOwnLevel } from './guards.ts';
import { crossValidate } from '#shared/analyses/regression/cross-validation.ts';
import { subjectOf } from '#shared/analyses/describe/subject.ts';
import { describe } from '#shared/analyses/describe/describe.ts';
import { minimumOf } from '#shared/privacy/demands.ts';
import { blocksInOwnUnits } from '#shared/design/blocks.ts';
import { buildDesign } from '#shared/design/design.ts';
import { encodingOf } from '#shared/design/encoding.ts';
import { idleReason, withinSites } from '#shared/design/within-sites.ts';
import { testHeterogeneity } from '#shared/analyses/regression/heterogeneity.ts';
import { averageIntercepts, companyCautions } from '#shared/analyses/regression/site-intercepts.ts';
import { assessSurvival } from '#shared/analyses/regression/survival/survival.ts';
import type { Checkpoint, Outcome } from './events.ts';
import { outlierNotices } from '#shared/design/outliers.ts';
import { controlsOf, resumeFrom } from './progress.ts';
import { compareWithAlone } from '#shared/analyses/regression/comparison.ts';
import { report } from '#shared/analyses/regression/report.ts';
import type { Epoch } from './epoch.ts';
import { SiteChecks } from '#shared/analyses/regression/site-checks.ts';
import { problemOf } from '#shared/solvers/problem.ts';
import { solve } from '#shared/solvers/solve.ts';
import { isStratified, isWithinSites } from '#shared/study/outcome.ts';

/** A study from start to model: agree, count, scale, choose l1, solve, report. */
export async function runExactStudy(
  epoch: Epoch,
  asked: Study,
  shard: Table,
  start?: Checkpoint,
): Promise<Outcome> {
  const { seat, gate, observe, supervision } = epoch;
  const isTold = !supervision.seesAllShards;
  // A minimum of 1 stops nothing, but has even a public study counted.
  const minCount = Math.max(supervision.demands?.minCount ?? 0, Number(stopsAtOwnLevel(asked, supervision)));

  observe({ type: 'phase', phase: 'agreeing' });
  const own = bindShard(shard, asked);
  const agreed = await gate.agree(
    asked,
    { ...offerOf(asked, shard, own, start), minCount },
    supervision.keyring,
  );
  const study = asked.openEnded ? extendTo(asked, agreed.highestIndex) : asked;
  const binding = asked.openEnded ? bindShard(shard, study) : own;

  observe({ type: 'phase', phase: 'scaling' });
  const minimum = minimumOf(study, agreed.minCount);
  const encoding = encodingOf(study, agreed.levels, binding);
  const { sample, counts } = await guardedSample(epoch, study, { shard, binding, encoding }, minimum);
  // Taken before the design scales the rows, and sent only once there is a fit.
  const subject = study.describe && subjectOf(study, shard, binding, sample);
  const sites = new SiteChecks(gate, study, binding, agreed.levels);
  const design = await buildDesign(sites.opening, study, binding, sample);
  const { notices, closing, warnings } = sites.judge();
  if (isTold) for (const notice of notices) observe({ type: 'notice', ...notice });
  const idle = isStratified(study) && idleReason(study, design.rows);
  if (idle) observe({ type: 'notice', message: `${idle} at this site, so it adds nothing to the fit.` });
  if (isWithinSites(study)) design.within = await withinSites(gate, study, design, minimum ?? 0);
  observe({
    type: 'terms',
    terms: design.terms,
    ...(design.classNames && { classNames: design.classNames }),
    inOwnUnits: (w) => blocksInOwnUnits(study, design, w),
  });
  for (const message of outlierNotices(study, design)) observe({ type: 'notice', message });

  if (study.crossValidation) observe({ type: 'phase', phase: 'cross-validating' });
  const onPath = (done: number, total: number, residual?: number): void =>
    observe({ type: 'path', done, total, residual, round: gate.round });
  const tuning =
    study.crossValidation &&
    (await crossValidate(gate, study, study.crossValidation, design, onPath, () => epoch.countNewtonStep()));
  const tuned = { ...study, l1: tuning?.l1 ?? study.l1 };

  observe({ type: 'phase', phase: 'solving' });
  const problem = problemOf(tuned, design, { moments: design.pooled }, seat.graph.size);
  const controls = controlsOf(epoch, study, design, problem);
  const from = tuning?.w ?? (agreed.start && resumeFrom(study, design, agreed.start));
  const solution = await solve(gate, study, problem, controls, from);

  observe({ type: 'phase', phase: 'reporting' });
  const description = subject && (await describe(gate, subject, minimum));
  const averaged = study.siteIntercepts
    ? await averageIntercepts(gate, study, design, problem, solution.at.w)
    : undefined;
  const { w } = averaged ?? solution.at;
  const findings = await report(
    closing,
    study,
    design,
    problem,
    { ...solution, at: { ...solution.at, w } },
    {
      minimum: minimum ?? 0,
      rows: counts.heldOut,
    },
  );
  findings.warnings.unshift(...counts.warnings);
  if (tuning) findings.warnings.push(...pathCaution(tuning.curve));
  if (design.within) findings.warnings.push(...companyCautions(study, design.within));
  const survival = study.event
    ? await assessSurvival(gate, study, design, { w, live: problem.live }, findings)
    : undefined;
  const tested = study.heterogeneity
    ? await testHeterogeneity(gate, study, { binding, sample, design, problem, w }, minimum ?? 0)
    : undefined;
  const model = epoch.modelOf({ ...study, minCount: minimum }, design, w, {
    ...findings,
    ...survival?.findings,
    ...(tested && { heterogeneity: tested.heterogeneity }),
    converged: solution.converged,
    l1: tuned.l1,
    ...(description && { description }),
    ...(tuning && { crossValidation: tuning.curve }),
  });
  if (isTold) model.warnings.unshift(...warnings());
  return {
    model,
    comparison: await compareWithAlone(tuned, design, w),
    ...(averaged && { ownIntercept: averaged.own }),
    ...(survival && { ownSurvival: survival.curves }),
    ...(tested && { ownFit: tested.ownFit }),
  };
}

function offerOf(study: Study, shard: Table, { target, features }: Binding, start?: Checkpoint): Offer {
  // Where the study says what is positive, no site need tell which classes it has.
  const isTold = (column: number): boolean => column > 0 || study.positive.length === 0;
  return {
    levels: [target, ...features].map((bound, column) =>
      bound.type === 'categorical' && isTold(column) ? bound.levels : [],
    ),
    highestIndex: study.openEnded ? highestIndex(shard.columns) : 0,
    start,
  };
}
