import { DenseMetric } from '#shared/optim/metric/dense.ts';
import { Factor } from '#shared/optim/metric/factor.ts';
import { isFree, violation } from '#shared/optim/penalties/penalty.ts';
import { pick, place } from '#shared/optim/vectors.ts';
import { LOSES_DIGITS } from './basis.ts';
import { negligibleSlopes } from './curvature.ts';
import { lengthOf, type Problem } from './problem.ts';
import { newtonPoint } from './stopping.ts';
import { SMALL } from './working-set.ts';

export interface LentCurvature {
  columns: Int32Array;
  metric: DenseMetric;
}

/** Some free coordinates, by their places in the working set, and a solve on those in place. */
interface Face {
  free: number[];
  values: Float64Array;
  solve(): void;
}

/** Newton points in one metric, by the thousand. Arrays are reused, as making one takes longer than a small solve. */
export class Stepper {
  private readonly curvature: LentCurvature;
  private readonly faces = new Map<string, Face>();
  private latest?: Face;
  private readonly step: Float64Array;

  constructor(problem: Problem, { columns, metric }: LentCurvature) {
    // A metric's factor changes with use, and the order of others' uses may differ between agents.
    this.curvature = { columns, metric: new DenseMetric(metric.rows, negligibleSlopes(problem, columns)) };
    this.step = new Float64Array(problem.units.length);
  }

  target(problem: Problem, w: Float64Array, gradient: Float64Array): Float64Array {
    return this.alongFace(problem, w, gradient) ?? newtonPoint(problem, { w, gradient }, this.curvature);
  }

  distance(problem: Problem, from: Float64Array, to: Float64Array): number {
    const { step } = this;
    for (let j = 0; j < step.length; j++) step[j] = to[j] - from[j];
    return lengthOf(problem, step);
  }

  /** The Newton point if no coordinate leaves or meets a kink, as in most steps. */
  private alongFace({ penalty }: Problem, w: Float64Array, gradient: Float64Array): Float64Array | undefined {
    const { columns } = this.curvature;
    const free: number[] = [];
    for (let a = 0; a < columns.length; a++) {
      const j = columns[a];
      if (isFree(penalty, j, w[j])) free.push(a);
      else if (violation(penalty, j, w[j], gradient[j]) > 0) return undefined;
    }
    const { values, solve } = this.faceOf(free);
    for (let i = 0; i < free.length; i++) {
      const j = columns[free[i]];
      values[i] = -gradient[j] - penalty.slope(j, w[j], 1);
    }
    solve();
    const target = w.slice();
    for (let i = 0; i < free.length; i++) {
      const j = columns[free[i]];
      if (Math.abs(values[i]) >= Math.abs(penalty.kink(j, w[j], values[i] < 0 ? -1 : 1) - w[j]))
        return undefined;
      target[j] += values[i];
    }
    return target;
  }

  private faceOf(free: number[]): Face {
    const { latest, faces } = this;
    if (latest?.free.length === free.length && latest.free.every((a, i) => a === free[i])) return latest;
    const key = String.fromCharCode(...free);
    this.latest = faces.get(key) ?? this.newFace(free);
    faces.set(key, this.latest);
    return this.latest;
  }

  private newFace(free: number[]): Face {
    const { metric } = this.curvature;
    const values = new Float64Array(free.length);
    if (metric.size <= SMALL) {
      const factor = new Factor();
      const isSound = free.every((a, i) => {
        factor.append(pick(metric.rows[a], free));
        return factor.pivots[i] > LOSES_DIGITS * metric.diagonal(a);
      });
      if (isSound) return { free, values, solve: () => void factor.solve(values) };
    }
    // The metric updates its factor where a new one is dear, and knows what to do along a flat direction.
    const descent = new Float64Array(metric.size);
    return {
      free,
      values,
      solve: () => void pick(metric.solveOn(free, place(values, free, descent)), free, values),
    };
  }
}
