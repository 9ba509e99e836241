// A peer's part in an epoch. "Epochs" in docs/architecture.md draws it.
import type { Notice } from '#shared/errors.ts';
import type { PlanOutcome } from '#shared/agent/events.ts';
import type { LinkReport, Turn } from './notes.ts';

export interface Failure extends Pick<Notice, 'remedies'> {
  /** For the room: it tells nothing of this peer's rows. */
  reason: string;
  /** What its user may choose to add. */
  withheld?: string;
  /** For this peer alone. */
  message?: string;
}

export type Part = { epoch: number; isOutdated?: boolean; signature?: string } & (
  | { phase: 'outside' | 'waiting' | 'linking' | 'running' | 'done' | 'stopped' | 'lost' }
  | { phase: 'failed'; failure: Failure }
);

/**
 * gather: the host seats it. begin: the server assigns its neighbours. link: all its links are open.
 * miss: signals may have gone unheard, or at `begin` consent is gone, a seated peer is unknown or its commitment is stale.
 * quit: it withdraws or leaves, or the agenda has moved on. stop: the host stops the run.
 * fail: the assignment, a link's frames or its agent are at fault.
 */
export type Cue =
  | { is: 'gather' | 'begin' | 'miss' | 'link' | 'stop' | 'quit' | 'revise' }
  | { is: 'finish'; outcome: PlanOutcome; signature?: string }
  | { is: 'fail'; failure: Failure };

export const OUTSIDE: Part = { phase: 'outside', epoch: 0 };

/** Returns `part` itself if the cue does not apply. No epoch is entered twice, whatever the server replays. */
export function transition(part: Part, epoch: number, cue: Cue): Part {
  if (epoch < part.epoch) return part;
  const phase = epoch > part.epoch ? 'outside' : part.phase;
  const isBefore = phase === 'outside' || phase === 'waiting';
  const isAtWork = phase === 'linking' || phase === 'running';
  switch (cue.is) {
    case 'gather':
      return phase === 'outside' ? { epoch, phase: 'waiting' } : part;
    case 'begin':
      return isBefore ? { epoch, phase: 'linking' } : part;
    case 'miss':
      return isBefore || phase === 'linking' ? { epoch, phase: 'lost' } : part;
    case 'link':
      return phase === 'linking' ? { epoch, phase: 'running' } : part;
    case 'finish':
      return phase === 'running' ? { epoch, phase: 'done', signature: cue.signature } : part;
    case 'stop':
      return isAtWork ? { epoch, phase: 'stopped' } : part;
    case 'quit':
      return isAtWork ? { epoch, phase: 'lost' } : part;
    case 'revise':
      return (phase === 'failed' || phase === 'done') && !part.isOutdated
        ? { ...part, isOutdated: true }
        : part;
    case 'fail':
      return isAtWork ? { epoch, phase: 'failed', failure: cue.failure } : part;
  }
}

/** What a peer's card says of its part. */
export function turnFor(part: Part, links: LinkReport[], edition?: number): Turn | null {
  const { epoch, phase, isOutdated, signature } = part;
  if (phase === 'outside') return null;
  const state = phase === 'linking' || phase === 'running' ? 'working' : phase;
  return {
    epoch,
    state,
    reason: phase === 'failed' ? part.failure.reason : undefined,
    edition: phase === 'done' ? edition : undefined,
    signature,
    isOutdated,
    links,
  };
}
