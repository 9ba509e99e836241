import type { PlanOutcome } from '#shared/agent/events.ts';
import type { PlanFile } from '#shared/analyses/plan-file.ts';
import type { Table } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { newSecret } from '#shared/masking/seal.ts';
import { MAX_PEERS } from '#shared/protocol/signaling.ts';
import { fragmentOf } from '#shared/room/invitation.ts';
import { isReady, presentIds } from '#shared/room/situation.ts';
import { draftOn } from './draft-plan.ts';
import { joinRoom, type Hosting, type PlanJoinOptions } from './join-room.ts';

export interface HostOptions extends Omit<PlanJoinOptions, 'accept' | 'plan' | 'stay'> {
  /** Where `p2d2 serve` runs. */
  server: string;
  /** How many must be ready, this one included. */
  sites: number;
  /** Called once the room is open. */
  onLink(link: string): void;
}

export async function hostRoom(table: Table, file: PlanFile, options: HostOptions): Promise<PlanOutcome> {
  const { server, sites, onLink, ...own } = options;
  if (!URL.canParse(server) || !/^https?:/.test(server))
    throw new InputError('The server must be an address such as http://192.168.1.20:8080.');
  if (!Number.isInteger(sites) || sites < 2 || sites > MAX_PEERS)
    throw new InputError(
      `The number of sites must be a whole number from 2 to ${MAX_PEERS}, this one included.`,
    );
  const { plan } = await draftOn(file, [table], own.onNotice);
  const link = new URL(fragmentOf(newSecret()), server).href;

  let [isOpen, told] = [false, 0];
  const hosting: Hosting = ({ view, host }) => {
    if (!view.connected || view.agenda.run) return false;
    if (!isOpen) {
      isOpen = true;
      host.propose({ plan });
      onLink(link);
      return true;
    }
    if (!view.agenda.plan) throw new InputError(view.complaint ?? 'The room has lost its plan.');
    const present = presentIds(view);
    if (present.length < sites) {
      if (told !== present.length) own.onStatus?.(`${(told = present.length)} of ${sites} sites are here.`);
      return true;
    }
    if (!isReady(view, view.self) || present.filter((id) => isReady(view, id)).length < sites) return false;
    host.start();
    return true;
  };
  return joinRoom(link, table, own, hosting);
}
