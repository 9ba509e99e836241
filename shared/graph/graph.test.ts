import { describe, expect, test } from 'vitest';
import { distancesFrom, graphOf, isConnected, neighboursOf } from './graph.ts';
import { spectrumOf } from './spectrum.ts';
import { buildTopology, TOPOLOGY_NAMES } from './topologies.ts';
import { spanningTree } from './tree.ts';
import { metropolisMatrix, metropolisWeights } from './weights.ts';

const SIZES = [1, 2, 3, 4, 5, 7, 9, 12, 20, 33];
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const degreesOf = (name, size) => neighboursOf(buildTopology(name, size)).map(({ length }) => length);

describe.each(TOPOLOGY_NAMES)('the %s topology', (name) => {
  const graphs = SIZES.map((size) => buildTopology(name, size, size));

  test('is connected, and has each edge once', () => {
    for (const graph of graphs) {
      expect(isConnected(graph)).toBe(true);
      expect(graph.edges.every(([a, b]) => a >= 0 && a < b && b < graph.size)).toBe(true);
      expect(new Set(graph.edges.map(String)).size).toBe(graph.edges.length);
    }
  });

  test('has weights that are symmetric, doubly stochastic, and positive only on edges and the diagonal', () => {
    for (const graph of graphs) {
      const a = metropolisMatrix(graph);
      const transposed = a.map((_, k) => a.map((row) => row[k]));
      expect(a).toEqual(transposed);
      for (const line of [...a, ...transposed]) expect(total(line)).toBeCloseTo(1, 14);
      expect(a.map((row) => row.map(Math.sign))).toEqual(
        neighboursOf(graph).map((own, k) => a.map((_, s) => Number(s === k || own.includes(s)))),
      );
    }
  });

  test('has the non-zero spectrum of B inside (0, 1)', () => {
    for (const { sigmaMin, sigmaMax } of graphs.slice(1).map(spectrumOf)) {
      expect(sigmaMin).toBeGreaterThan(1e-4);
      expect(sigmaMax).toBeGreaterThanOrEqual(sigmaMin);
      expect(sigmaMax).toBeLessThan(1);
    }
  });

  test('has a tree that leads everyone over real links to a core of mutual neighbours', () => {
    for (const graph of graphs) {
      const { core, parents, levels } = spanningTree(graph);
      neighboursOf(graph).forEach((own, k) => {
        if (core.includes(k)) expect([...own, k]).toEqual(expect.arrayContaining(core));
        else expect([own.includes(parents[k]), levels[parents[k]]]).toEqual([true, levels[k] - 1]);
      });
    }
  });
});

test('the topologies have their shapes', () => {
  expect(degreesOf('ring', 5)).toEqual([2, 2, 2, 2, 2]);
  expect(degreesOf('line', 4)).toEqual([1, 2, 2, 1]);
  expect(degreesOf('star', 4)).toEqual([3, 1, 1, 1]);
  expect(degreesOf('grid', 9)).toEqual([2, 3, 2, 3, 4, 3, 2, 3, 2]);
  expect(degreesOf('complete', 4)).toEqual([3, 3, 3, 3]);
  expect(degreesOf('auto', 4)).toEqual([3, 3, 3, 3]);
  expect(total(degreesOf('random', 20)) / 20).toBe(4);
});

test('the default for many peers has low degree and short paths', () => {
  const neighbours = neighboursOf(buildTopology('auto', 200));
  expect(Math.max(...neighbours.map(({ length }) => length))).toBeLessThanOrEqual(6);
  expect(Math.max(...neighbours.flatMap((_, k) => distancesFrom(neighbours, [k])))).toBeLessThanOrEqual(8);
});

test('a random graph depends on its seed alone', () => {
  expect(buildTopology('random', 20, 5)).toEqual(buildTopology('random', 20, 5));
  expect(buildTopology('random', 20, 5)).not.toEqual(buildTopology('random', 20, 6));
});

test('a Metropolis weight follows the larger degree of its edge', () => {
  expect(metropolisWeights(buildTopology('line', 3))).toEqual([[1 / 3], [1 / 3, 1 / 3], [1 / 3]]);
});

test('spectra equal their closed forms', () => {
  const ends = (sigmaMin, sigmaMax) => ({
    sigmaMin: expect.closeTo(sigmaMin, 12),
    sigmaMax: expect.closeTo(sigmaMax, 12),
  });
  expect(spectrumOf(buildTopology('ring', 10))).toEqual(ends((1 - Math.cos(Math.PI / 5)) / 3, 2 / 3));
  expect(spectrumOf(buildTopology('star', 10))).toEqual(ends(1 / 20, 1 / 2));
  expect(spectrumOf(buildTopology('complete', 10))).toEqual(ends(1 / 2, 1 / 2));
});

test('a graph drops loops and repeats, and knows when it is in pieces', () => {
  const graph = graphOf(4, [[1, 0], [0, 1], [2, 2], [3, 2]]); // prettier-ignore
  expect(graph.edges.map(String)).toEqual(['0,1', '2,3']);
  expect(isConnected(graph)).toBe(false);
});
