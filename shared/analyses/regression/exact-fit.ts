import type { Checkpoint } from '#shared/analyses/events.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { imputes } from '#shared/study/options.ts';
import { blockNames, blocksInOwnUnits } from '#shared/design/blocks.ts';
import { buildDesign, type Design } from '#shared/design/design.ts';
import { encodingOf } from '#shared/design/encoding.ts';
import { UNITS_ADVICE, unitsNotice } from '#shared/design/outliers.ts';
import { idleReason, withinSites } from '#shared/design/within-sites.ts';
import { CLASS_NAMES, LEVEL_NAMES } from '#shared/release/declared/opening.ts';
import type { Offer } from '#shared/release/levels.ts';
import type { Tuned } from '#shared/solvers/problem.ts';
import { solve } from '#shared/solvers/solve.ts';
import { bindShard, type Binding } from '#shared/study/bind.ts';
import { extendTo, highestIndex } from '#shared/study/open-ended.ts';
import { isStratified, isWithinSites } from '#shared/study/outcome.ts';
import type { Study } from '#shared/study/study.ts';
import { pathCaution } from './cautions.ts';
import { crossValidate, type Tuning } from './cross-validation.ts';
import { withFindings, type Designed } from './findings.ts';
import { solveAll, withBestParameters, type Solve } from './further.ts';
import { fitImputed } from './imputation/fit.ts';
import { countGaps } from './imputation/gaps.ts';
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
  const gaps = imputes(study) && (await countGaps(gate, study, binding, sample, lane.minimum()));
  const sites = new SiteChecks(gate, study, binding, agreed.levels);
  const design = await buildDesign(sites.opening, study, binding, sample);
  const { notices, closing, warnings } = sites.judge();
  fitting.tell(notices);
  await settleDesign(fitting, study, design);

  const parts = { fitting, gate, study, binding, sample, design, closing, heldOutRows: counts.heldOut };
  const ran = { ...study, minCount: lane.minimum() };
  const { model, ...own } = await (gaps ? fitImputed(parts, gaps, ran) : fitOnce(parts, ran, agreed.start));
  model.warnings.unshift(...(lane.supervision.seesAllShards ? [] : warnings()), ...counts.warnings);
  return { model, ...own };
}

async function fitOnce(parts: Designed, ran: Study, start?: Checkpoint): Promise<Outcome> {
  const { fitting, design } = parts;
  const { gate, observe } = fitting;
  const { study, tuning } = await tune(fitting, parts.study, design);

  observe({ type: 'phase', phase: 'solving' });
  const solveOnce: Solve = (problem, tolerance, from) =>
    solve(gate, study, problem, { ...controlsOf(fitting, study, design, problem), tolerance }, from);
  const fitted = await solveAll(
    gate,
    study,
    design,
    solveOnce,
    tuning?.w ?? (start && resumeFrom(study, design, start)),
  );

  observe({ type: 'phase', phase: 'reporting' });
  const { model, solution, own } = await withFindings({ ...parts, ...fitted });
  if (tuning) {
    model.crossValidation = tuning.curve;
    model.warnings.push(...pathCaution(tuning.curve));
  }
  return { model: fitting.modelOf(ran, design, solution.at.w, model), ...own };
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
    ...(blockNames(design) && { classNames: design.classNames }),
    inOwnUnits: (w) => blocksInOwnUnits(study, design, w),
  });
  const finding = unitsNotice(study, design);
  if (finding) observe({ type: 'notice', message: `Your ${finding} ${UNITS_ADVICE}`, finding });
}

async function tune(
  fitting: Fitting,
  asked: Study,
  design: Design,
): Promise<{ study: Tuned; tuning?: Tuning }> {
  const [{ gate, observe }, { crossValidation }] = [fitting, asked];
  if (!crossValidation) return { study: asked };
  observe({ type: 'phase', phase: 'cross-validating' });
  const onPath = (done: number, total: number, residual?: number): void =>
    observe({ type: 'path', done, total, residual, round: gate.round });
  const choose = (study: Tuned): Promise<Tuning> =>
    crossValidate(gate, study, crossValidation, design, onPath, () => fitting.countNewtonStep());
  // θ sets the scale of the loss, and so of l1. A first path finds it.
  const study = FAMILIES[asked.loss].estimatesTheta
    ? await withBestParameters(gate, asked, design, (await choose(asked)).w)
    : asked;
  const tuning = await choose(study);
  return { study: { ...study, l1: tuning.l1 }, tuning };
}
