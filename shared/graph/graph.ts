export type Edge = readonly [number, number];

/** An undirected graph on the agents 0 … size − 1. */
export interface Graph {
  readonly size: number;
  readonly edges: readonly Edge[];
}

/** Builds a graph with each edge once, lower end first, in order. Loops are dropped. */
export function graphOf(size: number, edges: Iterable<Edge>): Graph {
  const keys = new Set<number>();
  for (const [a, b] of edges) if (a !== b) keys.add(Math.min(a, b) * size + Math.max(a, b));
  return { size, edges: [...keys].sort((x, y) => x - y).map((key) => [Math.floor(key / size), key % size]) };
}

/** Each agent's neighbours, in ascending order. */
export function neighboursOf({ size, edges }: Graph): number[][] {
  const lists = Array.from({ length: size }, (): number[] => []);
  for (const [a, b] of edges) {
    lists[a].push(b);
    lists[b].push(a);
  }
  return lists.map((list) => list.sort((x, y) => x - y));
}

/** Hops from the nearest source to each agent; infinite where there is no path. */
export function distancesFrom(neighbours: readonly number[][], sources: readonly number[]): number[] {
  const distances = neighbours.map((_, agent) => (sources.includes(agent) ? 0 : Infinity));
  const queue = [...sources];
  for (const agent of queue) {
    for (const next of neighbours[agent]) {
      if (distances[next] !== Infinity) continue;
      distances[next] = distances[agent] + 1;
      queue.push(next);
    }
  }
  return distances;
}

export function isConnected(graph: Graph): boolean {
  return distancesFrom(neighboursOf(graph), [0]).every(Number.isFinite);
}
