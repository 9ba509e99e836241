// A host without rows: it settles its plan from what the sites tell of their columns, and is given the record.
import { checkOutline, draftPlan, type PlanFile } from '#shared/analyses/plan-file.ts';
import { declaredTable, mergedDeclarations, type Declaration } from '#shared/data/declared.ts';
import { InputError, RunError } from '#shared/errors.ts';
import type { Plan } from '#shared/plan/plan.ts';
import type { PlanRecord } from '#shared/plan/record.ts';
import type { Peer } from '#shared/room/peer.ts';
import { awaitedIds, isActive, isReady, siteIds } from '#shared/room/situation.ts';
import { statusOf } from '#shared/room/status.ts';
import type { View } from '#shared/room/view.ts';
import { departuresFrom } from './approval.ts';
import { FileStorage } from './file-storage.ts';
import { checkRole, destinationOf, type RoomOptions } from './host-room.ts';
import type { JoinOptions } from './join-options.ts';
import { withKeys } from './remedies.ts';
import { onceEach } from './terminal.ts';
import { visit } from './visit.ts';

export interface CoordinateOptions
  extends RoomOptions, Pick<JoinOptions, 'name' | 'ledger' | 'signal' | 'onStatus' | 'onNotice'> {
  /** What the sites' files hold. Without it the sites are asked. */
  columns?: Declaration[];
}

const noSeat = (): never => {
  throw new RunError('A coordinator takes no seat.');
};

/** Whether an earlier call left this plan waiting to start, running, or with a record still to fetch. */
function isPending(view: View, file: PlanFile): boolean {
  const { plan, run, coordinator } = view.agenda;
  const isOpen = (run?.state === 'finished' && !view.hasRecord) || awaitedIds(view) || isActive(run);
  return Boolean(isOpen && plan && coordinator && departuresFrom(file, plan).length === 0);
}

/** Lists the sites as soon as there are enough, so that the run begins even if this call has ended by then. */
function enlist({ view, host }: Peer, sites: number): void {
  const isSettled = (id: string): boolean => {
    const { columnsOffer, refusal, fault, hasData } = view.members.get(id)!.card;
    const hasTold = columnsOffer ? view.columns.has(id) : !view.agenda.inquiry || isReady(view, id);
    return hasTold && hasData && !refusal && !fault;
  };
  const willing = siteIds(view).filter(isSettled);
  const ready = willing.filter((id) => isReady(view, id));
  const listed = ready.length >= sites ? ready : willing;
  if (listed.length >= sites && String(listed.toSorted()) !== String(awaitedIds(view)?.toSorted()))
    host.startWhenReady(listed);
}

export async function coordinateRoom(file: PlanFile, options: CoordinateOptions): Promise<PlanRecord> {
  const [destination, { sites, columns }] = [destinationOf(options), options];
  const notify = onceEach(options.onNotice);
  const draft = (name: string, declared: readonly Declaration[]): Plan => {
    const { plan, notices } = draftPlan(file, [declaredTable(name, declared)]);
    for (const notice of notices) notify(withKeys(notice));
    return plan;
  };
  checkOutline(file);
  const given = columns && draft('The list of columns', columns);

  let record: PlanRecord | undefined;
  let heard: View['columns'] | undefined;
  /** Runs up to this epoch are of earlier calls, and done with. */
  let pastEpoch: number | undefined;
  let [isOpening, status] = [false, ''];

  const settle = ({ view, host }: Peer): void => {
    if (given || view.columns === heard || view.columns.size === 0) return;
    heard = view.columns;
    try {
      host.propose({ plan: draft('The sites’ data', mergedDeclarations([...heard.values()])) });
    } catch (error) {
      // Another site may have the column that these lack.
      if (!(error instanceof InputError) || heard.size >= sites) throw error;
      notify(withKeys(error));
    }
  };

  return visit<PlanRecord>(destination, new FileStorage(notify, options.ledger), options, {
    dial: noSeat,
    runner: noSeat,
    onOutcome: noSeat,
    onRecord: (fetched) => (record = fetched),
    follow({ peer, link, resolve }, view) {
      if (!view.connected || isOpening) return;
      checkRole(view);
      view.refusals.forEach(notify);
      if (pastEpoch === undefined) {
        const resumes = isPending(view, file);
        [pastEpoch, isOpening] = [resumes ? -1 : view.agenda.epoch, true];
        peer.host.coordinate(true);
        if (!resumes) peer.host.propose({ plan: given ?? null, inquiry: given ? null : { plan: file } });
        isOpening = false;
        options.onLink(link);
        return;
      }
      const { run, epoch, plan } = view.agenda;
      const { text } = statusOf(view, record?.converged);
      if (view.complaint && !plan) throw new InputError(view.complaint);
      if (run && epoch > pastEpoch) {
        if (run.state === 'finished' && view.hasRecord && record) return resolve(record);
        if (run.state === 'failed' || run.state === 'stopped') throw new RunError(text);
      } else {
        settle(peer);
        if (peer.view.agenda.plan && !isActive(peer.view.agenda.run)) enlist(peer, sites);
      }
      const isWaiting = !awaitedIds(view) && !(run && epoch > pastEpoch);
      const now = isWaiting ? `${siteIds(view).length} of ${sites} sites are here.` : text;
      if (now !== status) options.onStatus?.((status = now));
    },
  });
}
