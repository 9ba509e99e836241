import { blocksInOwnUnits } from '#shared/design/blocks.ts';
import { buildDesign, type Design } from '#shared/design/design.ts';
import { encodingOf } from '#shared/design/encoding.ts';
import { UNITS_ADVICE, unitsNotice } from '#shared/design/outliers.ts';
import { idleReason, withinSites } from '#shared/design/within-sites.ts';
import { CLASS_NAMES, LEVEL_NAMES } from '#shared/release/declared/opening.ts';
import type { Offer } from '#shared/release/levels.ts';
import { problemOf } from '#shared/solvers/problem.ts';
import { solve } from '#shared/solvers/solve.ts';
import { bindShard, type Binding } from '#shared/study/bind.ts';
import { extendTo, highestIndex } from '#shared/study/open-ended.ts';
import { isStratified, isWithinSites } from '#shared/study/outcome.ts';
import type { Study } from '#shared/study/study.ts';
import { pathCaution } from './cautions.ts';
import { crossValidate, type Tuning } from './cross-validation.ts';
import { FINDINGS, type Solved } from './findings.ts';
import type { Fitting } from './fitting.ts';
import { guardedSample } from './guards.ts';
import type { Outcome } from './outcome.ts';
import { controlsOf, resumeFrom } from './progress.ts';
import { SiteChecks } from './site-checks.ts';

/** A study from start to model: agree, count, scale, choose l1, solve, report. */
export async function fitExactly(fitting: Fitting, asked: Study): Promise<Outcome> {
  const { gate, table, observe, lane } = fitting;

  observe({ type: 'phase', phase: 'agreeing' });
  const bound = bindShard(table, asked);
  const agreed = await gate.agreeOnLevels(offerOf(fitting, asked, bound));
  const study = asked.openEnded ? extendTo(asked, agreed.highestIndex) : asked;
  const binding = study === asked ? bound : bindShard(table, study);

  observe({ type: 'phase', phase: 'scaling' });
  const { sample, counts } = await guardedSample(
    fitting,
    study,
    binding,
    encodingOf(study, agreed.levels, binding),
  );
  const sites = new SiteChecks(gate, study, binding, agreed.levels);
  const design = await buildDesign(sites.opening, study, binding, sample);
  const { notices, closing, warnings } = sites.judge();
  fitting.tell(notices);
  await settleDesign(fitting, study, design);

  const tuning = await tune(fitting, study, design);
  const tuned = { ...study, l1: tuning?.l1 ?? study.l1 };

  observe({ type: 'phase', phase: 'solving' });
  const problem = problemOf(tuned, design, { moments: design.pooled }, gate.seat.graph.size);
  const from = tuning?.w ?? (agreed.start && resumeFrom(study, design, agreed.start));
  const solution = await solve(gate, study, problem, controlsOf(fitting, study, design, problem), from);

  observe({ type: 'phase', phase: 'reporting' });
  const model = { converged: solution.converged, l1: tuned.l1, warnings: [...counts.warnings] };
  const solved: Solved = {
    fitting,
    study: tuned,
    binding,
    sample,
    design,
    problem,
    solution,
    closing,
    heldOutRows: counts.heldOut,
    model,
    own: {},
  };
  for (const { applies = () => true, add } of FINDINGS) if (applies(study)) await add(solved);
  if (tuning) {
    solved.model.crossValidation = tuning.curve;
    solved.model.warnings.push(...pathCaution(tuning.curve));
  }
  if (!lane.supervision.seesAllShards) solved.model.warnings.unshift(...warnings());
  const ran = { ...study, minCount: lane.minimum() };
  return { model: fitting.modelOf(ran, design, solved.solution.at.w, solved.model), ...solved.own };
}

function offerOf({ table, lane }: Fitting, study: Study, { target, features }: Binding): Offer {
  // Where the study says what is positive, no site need tell which classes it has.
  const classes = target.type === 'categorical' && study.positive.length === 0 ? target.levels : [];
  return {
    columns: [
      { name: target.name, levels: classes, release: CLASS_NAMES },
      ...features.map((bound) => ({
        name: bound.name,
        levels: 'levels' in bound ? bound.levels : [],
        release: LEVEL_NAMES,
      })),
    ],
    highestIndex: study.openEnded ? highestIndex(table.columns) : 0,
    start: lane.start,
  };
}

/** Centres the rows at each site where only differences within one count, and tells the site how it stands. */
async function settleDesign({ gate, observe, lane }: Fitting, study: Study, design: Design): Promise<void> {
  const idle = isStratified(study) && idleReason(study, design.rows);
  if (idle) observe({ type: 'notice', message: `${idle} at this site, so it adds nothing to the fit.` });
  if (isWithinSites(study)) design.within = await withinSites(gate, study, design, lane.minimum() ?? 0);
  observe({
    type: 'terms',
    terms: design.terms,
    ...(design.classNames && { classNames: design.classNames }),
    inOwnUnits: (w) => blocksInOwnUnits(study, design, w),
  });
  const finding = unitsNotice(study, design);
  if (finding) observe({ type: 'notice', message: `Your ${finding} ${UNITS_ADVICE}`, finding });
}

async function tune(fitting: Fitting, study: Study, design: Design): Promise<Tuning | undefined> {
  const { gate, observe } = fitting;
  if (!study.crossValidation) return undefined;
  observe({ type: 'phase', phase: 'cross-validating' });
  const onPath = (done: number, total: number, residual?: number): void =>
    observe({ type: 'path', done, total, residual, round: gate.round });
  return crossValidate(gate, study, study.crossValidation, design, onPath, () => fitting.countNewtonStep());
}
