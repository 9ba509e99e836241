import { execFileSync } from 'node:child_process';
import { LAN, programPath } from './launch.ts';

const NFT = programPath('nft');

/** Never outside the private network namespace, where the rule would hit the whole machine. */
export const CAN_LOSE_PACKETS = Boolean(LAN && NFT);

/** Does some work while nftables drops a share of all UDP packets. Returns how many it dropped. */
export async function withLoss(percent: number, work: () => Promise<void>): Promise<number> {
  if (!NFT || !LAN) throw new Error('Packet loss needs nftables and a private network namespace.');
  const nft = (input: string): string => execFileSync(NFT, [input], { encoding: 'utf8' });
  nft(`table inet loss { chain arriving {
    type filter hook input priority 0; meta l4proto udp numgen random mod 100 < ${percent} counter drop;
  }; }`);
  try {
    await work();
    return Number(/packets (\d+)/.exec(nft('list table inet loss'))?.[1]);
  } finally {
    nft('delete table inet loss');
  }
}
