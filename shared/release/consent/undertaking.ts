import type { TopologyName } from '#shared/graph/topologies.ts';
import type { Plan } from '#shared/plan/plan.ts';
import { CLASS_NAMES, COMMON_LEVELS, LEVEL_NAMES } from '#shared/release/declared/opening.ts';
import type { Declared, Release } from '#shared/release/release.ts';

/** What a site is asked to take part in. The consent text knows the analyses only by what they declare. */
export interface Undertaking {
  plan: Plan;
  releases: readonly Declared[];
  peers: number;
  topology: TopologyName;
}

export const declares = ({ releases }: Undertaking, ...any: Release[]): boolean =>
  releases.some(({ id }) => any.some((release) => release.id === id));

export const hasForm = ({ releases }: Undertaking, wanted: Declared['form']): boolean =>
  releases.some(({ form }) => form === wanted);

/** Whether a message that no mask covers names values in a site's rows. */
export const namesValues = (undertaking: Undertaking): boolean =>
  declares(undertaking, LEVEL_NAMES, CLASS_NAMES, COMMON_LEVELS);
