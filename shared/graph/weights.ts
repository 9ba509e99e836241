import { neighboursOf, type Graph } from './graph.ts';

/** For each agent k, a_sk = 1 / (1 + max(deg s, deg k)) for its neighbours s in ascending order. */
export function metropolisWeights(graph: Graph): number[][] {
  const neighbours = neighboursOf(graph);
  return neighbours.map((own) => own.map((s) => 1 / (1 + Math.max(own.length, neighbours[s].length))));
}

/** The Metropolis matrix A in full: the diagonal fills each row to 1. */
export function metropolisMatrix(graph: Graph): number[][] {
  const weights = metropolisWeights(graph);
  return neighboursOf(graph).map((own, k) => {
    const row = new Array<number>(graph.size).fill(0);
    own.forEach((s, i) => (row[s] = weights[k][i]));
    row[k] = 1 - weights[k].reduce((sum, weight) => sum + weight, 0);
    return row;
  });
}

/** Σ b_s (own − v_s) over the neighbours s. Written in differences: 0 exactly at consensus. */
export function mix(
  own: Float64Array,
  received: readonly Float64Array[],
  weights: readonly number[],
): Float64Array {
  const mixed = new Float64Array(own.length);
  received.forEach((theirs, s) => {
    for (let j = 0; j < own.length; j++) mixed[j] += weights[s] * (own[j] - theirs[j]);
  });
  return mixed;
}
