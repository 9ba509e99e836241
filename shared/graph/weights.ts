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
