import { isCoordinator, type Situation } from './situation.ts';

const NUMBERED = /^Site \d+( \(\d+\))?$/;
export const COORDINATOR = 'Coordinator';

/** A name that a room gives tells nothing of who it is. */
export const isChosenName = (name: string): boolean =>
  !NUMBERED.test(name) && !['', COORDINATOR, 'A new peer'].includes(name);

/** Unless its user has chosen one: its role, or its place in the order of arrival, or the next number that is not in use. */
export function nameIn(situation: Situation, present: string): string {
  const { members, self } = situation;
  if (isChosenName(present)) return present;
  if (isCoordinator(situation, self)) return COORDINATOR;
  if (NUMBERED.test(present)) return present;
  const names = new Set([...members.values()].map(({ card }) => card.name));
  let number = [...members.keys()].indexOf(self) + 1;
  while (names.has(`Site ${number}`)) number += 1;
  return `Site ${number}`;
}
