import type { Block } from '#shared/privacy/standing.ts';

/** Why a peer stays out of a study: one of its own limits, or its user's word. No cell decides a limit. */
export type Refusal = Block['kind'] | 'declined' | 'withdrawn';

/** Each follows the peer's name. */
export const REFUSAL_WORDS: Record<Refusal, string> = {
  column: 'bars a column that the study uses',
  computed: 'allows no computed terms',
  partners: 'asks for more partners',
  unverified: 'runs only with partners whose fingerprints it has verified',
  budget: 'has too little privacy budget left',
  exact: 'has a privacy budget, and has not agreed to an exact run',
  invalid: 'finds that the plan fails its check',
  single: 'takes part in single studies only, and not in a plan',
  declined: 'has declined the study',
  withdrawn: 'has withdrawn',
};

export const REFUSALS = Object.keys(REFUSAL_WORDS) as Refusal[];

export const isBlock = (refusal: Refusal): boolean => refusal !== 'declined' && refusal !== 'withdrawn';
