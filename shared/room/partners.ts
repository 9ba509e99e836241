// Whom a consent names. Each peer keeps and checks its own list, so it rests on nobody else's word.
import { toleratedColluders } from '#shared/masking/partners.ts';
import { COORDINATOR } from './names.ts';
import { companyIds, nameOf, type Situation } from './situation.ts';

/** Known by its key: anyone can take a name. */
export interface Partner {
  identity: string;
  name: string;
}

/** All who would learn anything from a site's run. */
export interface Company {
  partners: readonly Partner[];
  coordinator?: Partner;
}

export interface Lapse {
  gone: Partner[];
  strangers: Partner[];
}

/** The others that this peer would be among, or some of them. */
export const partnersOf = (
  situation: Situation,
  ids: readonly string[] = companyIds(situation, situation.self),
): Partner[] =>
  ids
    .filter((id) => id !== situation.self)
    .map((id) => ({
      identity:
        situation.identities.get(id) ??
        situation.agenda.awaited?.find((site) => site.id === id)?.identity ??
        '',
      name: nameOf(situation, id),
    }));

export function coordinatorOf(situation: Situation): Partner | undefined {
  const { coordinator: identity } = situation.agenda;
  return identity
    ? { identity, name: situation.members.get(situation.host)?.card.name ?? COORDINATOR }
    : undefined;
}

const without = (some: readonly Partner[], others: readonly Partner[]): Partner[] => {
  const keys = new Set(others.map(({ identity }) => identity));
  return some.filter(({ identity }) => !keys.has(identity));
};

/**
 * Why a consent no longer holds, if so. A stranger is no cover: it may be another tab of the host's.
 * @param fewest of the named and this peer, how many must stay
 */
export function lapseOf(
  named: readonly Partner[],
  fewest: number,
  now: readonly Partner[],
): Lapse | undefined {
  // Alone, a peer has nobody to hide from.
  if (now.length === 0) return undefined;
  const [gone, strangers] = [without(named, now), without(now, named)];
  const isThin = 1 + named.length - gone.length < fewest;
  const isReplaced = gone.length > 0 && strangers.length > 0;
  const isSurrounded = strangers.length > toleratedColluders(1 + now.length);
  return isThin || isReplaced || isSurrounded ? { gone, strangers } : undefined;
}
