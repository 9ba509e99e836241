import type { Study } from '#shared/study/study.ts';
import type { Design } from '#shared/design/design.ts';
import type { Fitting } from './fitting.ts';
import type { Checkpoint } from '#shared/analyses/events.ts';
import { blockNames, blocksInOwnUnits } from '#shared/design/blocks.ts';
import { levelKey } from '#shared/data/table.ts';
import { toSolverUnits } from '#shared/design/scaling.ts';
import type { Problem } from '#shared/solvers/problem.ts';
import type { Controls } from '#shared/solvers/solver.ts';
import { objectiveAt } from '#shared/solvers/survey.ts';

/** For each model in turn, how far it is from the one before, relative to its length. */
function changeMeter(): (w: Float64Array) => number {
  let previous: Float64Array | undefined;
  return (w) => {
    previous ??= new Float64Array(w.length);
    let [moved, size] = [0, 0];
    for (let j = 0; j < w.length; j++) {
      moved += (w[j] - previous[j]) ** 2;
      size += w[j] ** 2;
    }
    previous.set(w);
    return Math.sqrt(moved / (size || 1));
  };
}

function roundReporter({ gate, observe }: Fitting): Controls['onRound'] {
  const changeTo = changeMeter();
  return (w) =>
    observe({
      type: 'round',
      round: gate.round,
      exchanges: gate.depth,
      w,
      change: changeTo(w),
      disagreement: gate.disagreement,
    });
}

/** Counts the steps of a private fit, and tells of each. */
export function stepReporter(fitting: Fitting): (w: Float64Array, total: number) => void {
  const changeTo = changeMeter();
  return (w, total) =>
    fitting.observe({ type: 'noisy step', steps: ++fitting.newtonSteps, total, w, change: changeTo(w) });
}

export function controlsOf(fitting: Fitting, study: Study, design: Design, problem: Problem): Controls {
  const { gate, observe } = fitting;
  return {
    tolerance: study.tolerance,
    maxRounds: study.maxRounds,
    onRound: roundReporter(fitting),
    isHurried: () => fitting.lane.supervision.isHurried?.() ?? false,
    onSteering: (steps, roundsLeft, pull) =>
      observe({ type: 'steering', round: gate.round, ...steps, pull, roundsLeft }),
    onHandover(reason) {
      fitting.leftBecause = reason;
      observe({ type: 'handover', reason });
    },
    onNewtonStep: () => fitting.countNewtonStep(),
    onCheck: (at, residual) =>
      observe({
        type: 'check',
        round: gate.round,
        exchanges: gate.depth,
        w: at.w,
        residual,
        objective: objectiveAt(problem, at),
        checkpoint: () => ({
          epoch: gate.seat.epoch,
          terms: design.terms,
          blocks: blocksInOwnUnits(study, design, at.w).map(({ intercept, coefficients }, k) => ({
            intercept,
            coefficients,
            ...(blockNames(design) && { name: design.classNames![k] }),
          })),
        }),
      }),
  };
}

/** A checkpoint under this epoch's terms, classes and scaling, which change with the peers. */
export function resumeFrom(
  study: Study,
  { terms, scaling, ...classes }: Design,
  checkpoint: Checkpoint,
): Float64Array {
  const places = new Map(checkpoint.terms.map((term, j) => [term, j]));
  const known = new Map(checkpoint.blocks.map((block) => [levelKey(block.name ?? ''), block]));
  const blocks = (blockNames(classes) ?? ['']).map((name) => {
    const block = known.get(levelKey(name));
    const coefficients = terms.map((term) => block?.coefficients[places.get(term) ?? -1] ?? 0);
    return [...toSolverUnits(study, scaling, { intercept: block?.intercept ?? 0, coefficients })];
  });
  return Float64Array.from(blocks.flat());
}
