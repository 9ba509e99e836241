import { toleratedColluders } from '#shared/masking/partners.ts';
import type { Study } from '#shared/study/study.ts';

/**
 * The fewest peers that consent given among this many covers: the smallest room that withstands as many colluders.
 * A study that goes on without silent peers says outright that it holds down to half. Two can unmask each other, so
 * only consent given among two covers that.
 */
export function fewestPeers(study: Pick<Study, 'dropSilentPeers'> | null, peers: number): number {
  if (peers === 2) return 2;
  let fewest = study?.dropSilentPeers ? Math.ceil(peers / 2) : peers;
  const promised = toleratedColluders(fewest);
  while (fewest > 3 && toleratedColluders(fewest - 1) === promised) fewest--;
  return Math.max(3, fewest);
}
