import { forceCollide, forceLink, forceManyBody, forceSimulation } from 'd3-force';
import { distancesFrom, isConnected, neighboursOf, type Graph } from '#shared/graph/graph.ts';
import { clamp } from '#shared/optim/vectors.ts';

export interface Point {
  x: number;
  y: number;
}

const TICKS = 120;
const PARTING_TICKS = 50;
const DENSE = 0.6;

function onCircle(size: number): Point[] {
  const offset = size === 2 ? Math.PI : -Math.PI / 2 - (size % 2 === 0 ? Math.PI / size : 0);
  return Array.from({ length: size }, (_, node) => {
    const angle = offset + (2 * Math.PI * node) / size;
    return { x: Math.cos(angle), y: Math.sin(angle) };
  });
}

/** Hops to three far-apart nodes give a start that the forces need not untangle. */
function byHops(neighbours: number[][]): Point[] {
  const farthest = (hops: number[]): number => hops.indexOf(Math.max(...hops));
  const first = distancesFrom(neighbours, [farthest(distancesFrom(neighbours, [0]))]);
  const second = distancesFrom(neighbours, [farthest(first)]);
  const between = first.map((hops, node) => Math.min(hops, second[node]) - neighbours[node].length / 100);
  const third = distancesFrom(neighbours, [farthest(between)]);
  return first.map((hops, node) => ({ x: 15 * (hops - second[node]), y: 30 * third[node] }));
}

function relaxed({ edges }: Graph, nodes: Point[]): Point[] {
  const links = edges.map(([source, target]) => ({ source, target }));
  forceSimulation(nodes)
    .force('link', forceLink(links).distance(30))
    .force('charge', forceManyBody().strength(-150))
    .alphaDecay(1 - 0.005 ** (1 / TICKS))
    .stop()
    .tick(TICKS);
  return nodes;
}

function fitted(points: Point[]): Point[] {
  const [x, y] = (['x', 'y'] as const).map((axis) => {
    const values = points.map((point) => point[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return values.map((value) => (high - low < 1e-6 ? 0 : (2 * (value - low)) / (high - low) - 1));
  });
  return points.map((_, node) => ({ x: x[node], y: y[node] }));
}

/** A place for each node, from −1 to 1 on both axes. */
function layOut(graph: Graph): Point[] {
  const { size, edges } = graph;
  if (size < 2) return onCircle(size).map(() => ({ x: 0, y: 0 }));
  const neighbours = neighboursOf(graph);
  const goesRound = neighbours.every((list, node) => node === 0 || list.includes(node - 1));
  const isDense = edges.length > (DENSE * size * (size - 1)) / 2;
  const hub = neighbours.findIndex((list) => list.length === size - 1);
  if (hub >= 0 && size > 3 && edges.length === size - 1) {
    return fitted(onCircle(size - 1)).toSpliced(hub, 0, { x: 0, y: 0 });
  }
  const suitsCircle = isDense || !isConnected(graph) || (goesRound && (size <= 12 || edges.length <= size));
  return fitted(suitsCircle ? onCircle(size) : relaxed(graph, byHops(neighbours)));
}

/** As `layOut`, but nodes stay where they are when a single edge is added or removed. */
export function steadyLayout(): (graph: Graph) => Point[] {
  let [known, points] = [new Set<string>(), [] as Point[]];
  return (graph) => {
    const edges = new Set(graph.edges.map(String));
    const shared = [...edges].filter((edge) => known.has(edge)).length;
    if (graph.size !== points.length || edges.size + known.size - 2 * shared > 1) points = layOut(graph);
    known = edges;
    return points;
  };
}

/** Stretches a layout to `wide` and `high` pixels from the middle, and parts nodes that are closer than `gap`. */
export function spreadOut(points: Point[], wide: number, high: number, gap: number): Point[] {
  const nodes = points.map(({ x, y }) => ({ x: x * wide, y: y * high }));
  const simulation = forceSimulation(nodes)
    .force('collide', forceCollide(gap / 2))
    .stop();
  for (let tick = 0; tick < PARTING_TICKS; tick++) {
    simulation.tick();
    for (const node of nodes) [node.x, node.y] = [clamp(node.x, -wide, wide), clamp(node.y, -high, high)];
  }
  return nodes;
}

/** About half a character's width, in units of the text's size. */
const HALF_CHARACTER = 0.29;

interface Box extends Point {
  /** From the middle. */
  wide: number;
  high: number;
}

const overlaps = (a: Box, b: Box): boolean =>
  Math.abs(a.x - b.x) < a.wide + b.wide && Math.abs(a.y - b.y) < a.high + b.high;

const nodeBoxes = (at: Point[], radius: number): Box[] =>
  at.map(({ x, y }) => ({ x, y, wide: radius, high: radius }));

const textBox = (x: number, y: number, text: string, textSize: number): Box => ({
  x,
  y,
  wide: HALF_CHARACTER * textSize * text.length + 1,
  high: textSize / 2,
});

const nameBox = ({ x, y }: Point, side: number, name: string, radius: number, textSize: number): Box =>
  textBox(x, y + side * nameOffset(radius, textSize), name, textSize);

/** For each name the side of its node, −1 above or 1 below, on which it covers no node or name; 0 if there is none. */
export function nameSides(at: Point[], names: string[], radius: number, textSize: number): number[] {
  const taken = nodeBoxes(at, radius);
  return at.map((point, node) => {
    const outward = point.y < -1 ? -1 : 1;
    for (const side of [outward, -outward]) {
      const box = nameBox(point, side, names[node], radius, textSize);
      if (taken.some((other) => overlaps(other, box))) continue;
      taken.push(box);
      return side;
    }
    return 0;
  });
}

/** Shares of a link's length, the best first. */
const ALONG = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74];

/** For each link a spot where its weight covers no node, name or other weight, if there is one. */
export function weightSpots(
  at: Point[],
  links: { a: number; b: number }[],
  names: string[],
  radius: number,
  textSize: number,
): (Point | undefined)[] {
  const taken = nodeBoxes(at, radius);
  nameSides(at, names, radius, textSize).forEach((side, node) => {
    if (side) taken.push(nameBox(at[node], side, names[node], radius, textSize));
  });
  return links.map(({ a, b }) => {
    const spot = ALONG.map((share) => {
      const [x, y] = [at[a].x + share * (at[b].x - at[a].x), at[a].y + share * (at[b].y - at[a].y)];
      // With a margin for the halo that each text has.
      return textBox(x, y, '0.00', 1.2 * textSize);
    }).find((box) => !taken.some((other) => overlaps(other, box)));
    if (spot) taken.push(spot);
    return spot;
  });
}

export const nameOffset = (radius: number, textSize: number): number => radius + 1.15 * textSize;
