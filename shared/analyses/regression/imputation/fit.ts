// Multiple imputation: the chains, then the study's fit to each completed table, all side by side.
import { cellsOf } from '#shared/design/cells.ts';
import { buildDesign, type Design } from '#shared/design/design.ts';
import { encodeRows, type Encoding } from '#shared/design/encoding.ts';
import { withinSites } from '#shared/design/within-sites.ts';
import { InputError } from '#shared/errors.ts';
import { isWithin } from '#shared/optim/vectors.ts';
import { seededRandom } from '#shared/random.ts';
import type { Gate } from '#shared/release/gate.ts';
import { together } from '#shared/release/together.ts';
import { solveByNewton } from '#shared/solvers/newton.ts';
import { quietControls } from '#shared/solvers/solver.ts';
import type { Binding } from '#shared/study/bind.ts';
import { MAX_MAGNITUDE } from '#shared/study/columns.ts';
import { allRows } from '#shared/study/levels.ts';
import { USUAL_IMPUTATIONS } from '#shared/study/options.ts';
import { isWithinSites } from '#shared/study/outcome.ts';
import type { Study } from '#shared/study/study.ts';
import { withFindings, type Designed, type Solved } from '../findings.ts';
import { solveAll, type Solve } from '../further.ts';
import type { Outcome } from '../outcome.ts';
import { Chain } from './chain.ts';
import { workspaceOf } from './columns.ts';
import { secretStreams } from './draws.ts';
import type { Gaps } from './gaps.ts';
import { IMPUTED_FITS, IMPUTATION_MODELS } from './releases.ts';
import { meanOf, pooledModel } from './rubin.ts';

/** The cells of all sites' completed tables that are held at a time. */
const MOST_CELLS = 100e6;

function completed(binding: Binding, design: Design, { cells }: Chain): Binding {
  const features = [...binding.features];
  for (const [{ feature: j, gaps, cellOf }, drawn] of cells) {
    const [bound, feature] = [features[j], design.features[j]];
    if (bound.type === 'numeric') {
      const values = bound.values.slice();
      gaps.forEach((at, k) => (values[binding.usable[at]] = cellOf(drawn[k])));
      features[j] = { ...bound, values };
    } else if (feature.type === 'categorical') {
      const codes = cellsOf(binding, design, allRows(binding.usable.length)).levels(j);
      gaps.forEach((at, k) => (codes[at] = drawn[k]));
      features[j] = { ...bound, levels: feature.levels, codes };
    }
  }
  return { ...binding, features };
}

/** With the knots and levels of the observed cells, so that a coefficient means the same in every imputation. */
async function fitCompleted(gate: Gate, parts: Designed, chain: Chain): Promise<Solved> {
  const { fitting, study, sample } = parts;
  const [binding, encoding]: [Binding, Encoding] = [
    completed(parts.binding, parts.design, chain),
    sample.encoding,
  ];
  const rows = encodeRows(study, binding, encoding, sample.fitted.positions);
  if (!isWithin(rows.values, MAX_MAGNITUDE ** 2) || !isWithin(rows.offset, MAX_MAGNITUDE)) {
    const fault =
      'an imputed value gives a term of the formula no value. Derive that term as a column in a plan, so that it is imputed itself.';
    throw new InputError(`In your file ${fault}`, `In its file ${fault}`);
  }
  const full = { ...sample, fitted: { ...sample.fitted, rows } };
  const design = await buildDesign(gate, { ...study, missing: 'drop' }, binding, full);
  if (isWithinSites(study))
    design.within = await withinSites(gate, study, design, fitting.lane.minimum() ?? 0);
  const solve: Solve = (problem, tolerance, from) =>
    solveByNewton(gate, problem, from ?? problem.origin, {
      ...quietControls(tolerance, study.maxRounds),
      onNewtonStep: () => fitting.countNewtonStep(),
    });
  return withFindings({
    ...parts,
    gate,
    closing: gate,
    design,
    ...(await solveAll(gate, study, design, solve)),
  });
}

/** Whether an incomplete column enters the model in more than a straight line. */
const isBent = ({ groups }: Design, isIncomplete: (name: string) => boolean): boolean =>
  groups.some(
    ({ parts, columns }) =>
      columns.some(isIncomplete) &&
      (parts.length > 1 || 'request' in parts[0].variable || /\^/.test(parts[0].variable.text)),
  );

export async function fitImputed(parts: Designed, gaps: Gaps, ran: Study): Promise<Outcome> {
  const { fitting, gate, closing, study, binding, design } = parts;
  fitting.observe({ type: 'phase', phase: 'imputing' });
  const workspace = await workspaceOf(closing, study, binding, design, gaps);
  const count = workspace.incomplete.length > 0 ? (study.imputations ?? USUAL_IMPUTATIONS) : 1;
  const streamOf = secretStreams([Float64Array.of(study.seed), workspace.rows.values]);
  const seeds = seededRandom(study.seed);
  const chains = await together(
    gate,
    IMPUTATION_MODELS,
    Array.from({ length: count }, (_, m) => async (lane: Gate) => {
      const chain = new Chain(lane, workspace, seededRandom(2 ** 32 * seeds()), streamOf(m));
      await chain.run();
      return chain;
    }),
  );

  fitting.observe({ type: 'phase', phase: 'solving' });
  const atOnce = Math.ceil(MOST_CELLS / (design.pooled.count * design.rows.width));
  const outcomes: Outcome[] = [];
  while (chains.length > 0) {
    const tasks = chains.splice(0, atOnce).map((chain) => (lane: Gate) => fitCompleted(lane, parts, chain));
    for (const { design: fitted, solution, model, own } of await together(gate, IMPUTED_FITS, tasks))
      outcomes.push({ model: fitting.modelOf(ran, fitted, solution.at.w, model), ...own });
  }
  if (workspace.incomplete.length === 0) return outcomes[0];

  const missing = new Map(
    study.features.flatMap(({ name }, j) => (gaps.missing[j] > 0 ? [[name, gaps.missing[j]] as const] : [])),
  );
  const model = pooledModel(
    outcomes.map((each) => each.model),
    design,
    Object.fromEntries(missing),
  );
  model.warnings.push(...gaps.warnings);
  if (isBent(design, (name) => missing.has(name)))
    model.warnings.push(
      'The imputation models have no products, powers or splines, so such terms of a column with gaps are pulled toward 0.',
    );
  const { ownEffect, ownIntercept } = meanOf(
    outcomes.map(({ ownEffect, ownIntercept }) => ({ ownEffect, ownIntercept })),
  );
  return { model, ownEffect, ownIntercept };
}
