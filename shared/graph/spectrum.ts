import { EigenvalueDecomposition } from 'ml-matrix';
import type { Graph } from './graph.ts';
import { metropolisMatrix } from './weights.ts';

/** The ends of the non-zero spectrum of B = (I − A)/2. Both are 0 for a lone agent. */
export interface Spectrum {
  sigmaMax: number;
  /** The least non-zero eigenvalue. Twice this is the spectral gap of A. */
  sigmaMin: number;
}

/** For a connected graph, where exactly one eigenvalue is 0. */
export function spectrumOf(graph: Graph): Spectrum {
  if (graph.size === 1) return { sigmaMax: 0, sigmaMin: 0 };
  const b = metropolisMatrix(graph).map((row, k) => row.map((a, s) => ((k === s ? 1 : 0) - a) / 2));
  const { realEigenvalues } = new EigenvalueDecomposition(b, { assumeSymmetric: true });
  const ascending = realEigenvalues.toSorted((x, y) => x - y);
  return { sigmaMax: ascending[graph.size - 1], sigmaMin: ascending[1] };
}

/** True but for rounding, which engines may do differently. */
export function isSpectrumOf(graph: Graph, claimed: Spectrum): boolean {
  const own = spectrumOf(graph);
  return (['sigmaMax', 'sigmaMin'] as const).every((end) => Math.abs(own[end] - claimed[end]) < 1e-9);
}
