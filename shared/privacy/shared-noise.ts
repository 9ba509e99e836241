import { toleratedColluders } from '#shared/masking/partners.ts';

/**
 * How many peers' noise makes up the whole. Colluders know their own, so the others must supply it all. Where so
 * many could lift the masks, or none are stated, each site adds all of it.
 */
export function noiseSharers(peers: number, colluders?: number): number {
  return colluders === undefined || colluders > toleratedColluders(peers) ? 1 : peers - colluders;
}

/** The noise in a total, as a multiple of what the guarantee needs. */
export const noiseExcess = (peers: number, colluders?: number): number =>
  Math.sqrt(peers / noiseSharers(peers, colluders));
