import type { PlanOutcome } from '#shared/agent/events.ts';
import type { PlanFile } from '#shared/analyses/plan-file.ts';
import type { Table } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { MAX_PEERS } from '#shared/protocol/signaling.ts';
import { isActive, isReady, siteIds } from '#shared/room/situation.ts';
import type { View } from '#shared/room/view.ts';
import { draftOn } from './draft-plan.ts';
import type { PlanJoinOptions } from './join-options.ts';
import { joinRoom, type Hosting } from './join-room.ts';
import { checkDestination, type Destination } from './visit.ts';

export interface RoomOptions {
  /** Where `p2d2 serve` runs. */
  server?: string;
  /** In its place: a room that this identity has hosted before. */
  link?: string;
  /** How many sites must be ready, with the host if it is one. */
  sites: number;
  /** Called once the room is open. */
  onLink(link: string): void;
}

export interface HostOptions
  extends RoomOptions, Omit<PlanJoinOptions, 'accept' | 'plan' | 'stay' | 'tellColumns'> {}

export function destinationOf({ server, link, sites }: RoomOptions): Destination {
  const destination = link === undefined ? { server: server ?? '' } : { link };
  checkDestination(destination);
  if (Number.isInteger(sites) && sites >= 2 && sites <= MAX_PEERS) return destination;
  throw new InputError(
    `The number of sites must be a whole number from 2 to ${MAX_PEERS}, with the host if it has rows.`,
  );
}

export function checkRole({ host, self }: View): void {
  if (host !== self)
    throw new InputError(
      'This identity is not the room’s host. Give the --name and --ledger that opened it, or load the host’s identity.',
    );
}

export async function hostRoom(table: Table, file: PlanFile, options: HostOptions): Promise<PlanOutcome> {
  const { sites } = options;
  const destination = destinationOf(options);
  const { plan } = await draftOn(file, [table], options.onNotice);

  let [isOpen, hasStarted, told] = [false, false, 0];
  const hosting: Hosting = ({ peer: { view, host }, link }) => {
    if (!view.connected || hasStarted) return false;
    checkRole(view);
    if (!isOpen) {
      isOpen = true;
      host.coordinate(false);
      host.propose({ plan });
      options.onLink(link);
      return true;
    }
    if (isActive(view.agenda.run)) return false;
    if (!view.agenda.plan && view.complaint) throw new InputError(view.complaint);
    const present = siteIds(view);
    if (present.length < sites) {
      if (told !== present.length)
        options.onStatus?.(`${(told = present.length)} of ${sites} sites are here.`);
      return true;
    }
    if (!isReady(view, view.self) || present.filter((id) => isReady(view, id)).length < sites) return false;
    hasStarted = true;
    host.start();
    return true;
  };
  return joinRoom(destination, table, options, hosting);
}
