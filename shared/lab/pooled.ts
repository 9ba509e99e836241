import type { Table } from '#shared/data/table.ts';
import { InputError, RunError } from '#shared/errors.ts';
import { buildDesign } from '#shared/design/design.ts';
import { encodeRows, encodingOf } from '#shared/design/encoding.ts';
import { closedGate } from '#shared/release/gate.ts';
import { sampleOf } from '#shared/design/sample.ts';
import { applyScaling } from '#shared/design/scaling.ts';
import { RowCost } from '#shared/optim/cost.ts';
import { solveByNewton } from '#shared/solvers/newton.ts';
import { problemOf, type Problem } from '#shared/solvers/problem.ts';
import { quietControls } from '#shared/solvers/solver.ts';
import { bindShard } from '#shared/study/bind.ts';
import { allRows, sortLevels } from '#shared/study/levels.ts';
import type { Study } from '#shared/study/study.ts';
import { isWithinSites } from '#shared/study/outcome.ts';

/** Far inside the agents' own tolerance, so that an error curve ends by their doing. */
const TOLERANCE = 1e-11;
const MAX_STEPS = 500;

/** What only an onlooker with all the rows knows. Vectors are in the scale that the agents solve in. */
export interface Pool {
  terms: string[];
  problem: Problem;
  /** Each agent's side of the problem, if the rows are dealt into these shards. */
  sidesOf(shards: readonly Table[]): Problem[];
}

export async function poolOf(study: Study, table: Table): Promise<Pool> {
  if (isWithinSites(study))
    throw new InputError(
      'The Lab deals one table out, and needs a model that does not depend on the deal. This one gives each site a baseline of its own: fit it in a room.',
    );
  const binding = bindShard(table, study);
  const levels = [binding.target, ...binding.features].map((bound) =>
    'levels' in bound ? sortLevels(bound.levels) : [],
  );
  const gate = closedGate();
  const sample = sampleOf(study, binding, encodingOf(study, levels));
  const design = await buildDesign(gate, study, binding, sample);
  const all = { moments: design.pooled };
  return {
    terms: design.terms,
    problem: problemOf(study, design, all, 1),
    sidesOf: (shards) =>
      shards.map((shard) => {
        const own = bindShard(shard, study);
        const rows = applyScaling(encodeRows(study, own, design, allRows(own.usable.length)), design.scaling);
        return problemOf(study, { ...design, rows }, all, shards.length);
      }),
  };
}

/** The paper's theory is for costs that are sums over rows. */
export const rowCostsOf = (sides: readonly Problem[]): RowCost[] =>
  sides.flatMap(({ cost }) => (cost instanceof RowCost ? cost : []));

/** w*, by one agent that holds every row. */
export async function solvePooled({ problem }: Pool): Promise<Float64Array> {
  const controls = quietControls(TOLERANCE, MAX_STEPS);
  const { at, converged } = await solveByNewton(closedGate(), problem, problem.origin, controls);
  if (!converged) {
    throw new RunError(
      'The pooled solution could not be found closely enough to measure errors by. Raise the L2 penalty.',
    );
  }
  return at.w;
}
