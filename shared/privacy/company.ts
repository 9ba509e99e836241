import type { Study } from '#shared/study/study.ts';

/**
 * How many of the peers that a consent names must stay: all, or half if the study says outright that it goes on without
 * silent peers. Two can unmask each other, so only consent given among two covers that.
 */
export function fewestPeers(study: Pick<Study, 'dropSilentPeers'> | null, peers: number): number {
  return peers === 2 ? 2 : Math.max(3, study?.dropSilentPeers ? Math.ceil(peers / 2) : peers);
}
