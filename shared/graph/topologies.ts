import { seededRandom, shuffled } from '#shared/random.ts';
import { graphOf, type Edge, type Graph } from './graph.ts';

type Layout = (size: number, seed: number) => Edge[];

const FEW_PEERS = 6;
const agents = (size: number): number[] => Array.from({ length: size }, (_, agent) => agent);

const line: Layout = (size) => agents(size - 1).map((a) => [a, a + 1]);
const ring: Layout = (size) => agents(size).map((a) => [a, (a + 1) % size]);
const star: Layout = (size) => agents(size).map((a) => [0, a]);
const complete: Layout = (size) => agents(size).flatMap((a) => agents(a).map((b): Edge => [b, a]));

const grid: Layout = (size) => {
  const width = Math.ceil(Math.sqrt(size));
  const edges = agents(size).flatMap((a): Edge[] => [
    [a, a % width > 0 ? a - 1 : a],
    [a, a >= width ? a - width : a],
  ]);
  // A short last row can leave a corner with one link, and so with no mask. A diagonal gives it a second.
  const hasLeaf = size > 2 && (size % width === 1 || size < 2 * width);
  return hasLeaf ? [...edges, [size - 1, size - width]] : edges;
};

/** A random tree, so that it is connected, and random edges up to a mean degree of 4. */
const random: Layout = (size, seed) => {
  const next = seededRandom(seed);
  const order = shuffled(agents(size), next);
  const tree = order.slice(1).map((a, i): Edge => [a, order[Math.floor(next() * (i + 1))]]);
  const taken = new Set(graphOf(size, tree).edges.map(String));
  const spare = complete(size, seed).filter((edge) => !taken.has(String(edge)));
  return [...tree, ...shuffled(spare, next).slice(0, size + 1)];
};

/** Complete for a few peers. Else a ring with chords from a to 2a and 2a + 1: degree ≤ 6, diameter ≤ log₂ size. */
const auto: Layout = (size, seed) => {
  if (size <= FEW_PEERS) return complete(size, seed);
  const chords = agents(size).flatMap((a) => [0, 1].map((bit): Edge => [a, (2 * a + bit) % size]));
  return [...ring(size, seed), ...chords];
};

const LAYOUTS = { auto, ring, line, star, grid, complete, random };

export type TopologyName = keyof typeof LAYOUTS;
export const TOPOLOGY_NAMES = Object.keys(LAYOUTS) as TopologyName[];

export function buildTopology(name: TopologyName, size: number, seed = 1): Graph {
  return graphOf(size, LAYOUTS[name](size, seed));
}
