import * as v from 'valibot';
import { declaredSchema, type Declaration } from '#shared/data/declared.ts';
import type { Signer } from '#shared/masking/identity.ts';
import { recordSchema, type PlanRecord } from '#shared/plan/record.ts';
import { verdictsOn, withSignatures } from '#shared/plan/signatures.ts';
import { digestOf } from '#shared/protocol/signaling.ts';
import { CARD_RELEASES } from '#shared/release/declared/room.ts';
import type { Membership } from './membership.ts';
import type { Card } from './notes.ts';
import { Parcels, type Offer } from './parcels.ts';
import { isActive, isCoordinator, nameOf, seatIds, signaturesIn, turnOf } from './situation.ts';

export interface CourierEvents {
  change(): void;
  /** This site's own with more signatures, or one that a coordinator has fetched. */
  record(record: PlanRecord, isFetched: boolean): void;
  /** The keys of the sites that this coordinator has seated or listed. */
  invited(): readonly string[];
}

interface Held {
  text: string;
  digest: string;
  /** The key of the coordinator that it is for. */
  to: string;
}

const heldFor = (to: string, value: unknown, text = JSON.stringify(value)): Held => ({
  text,
  digest: digestOf(text),
  to,
});
const jsonSchema = v.pipe(v.string(), v.parseJson());

/** What passes between peers outside a run: the signatures on a record, and what a coordinator is given. */
export class Courier {
  readonly parcels: Parcels;
  /** For a coordinator, by site. */
  columns: ReadonlyMap<string, Declaration[]> = new Map();
  /** The last epoch whose record this coordinator has. */
  collected: number | null;
  private record?: PlanRecord;
  /** The signatures that were last looked at. */
  private lastSeen = '';
  private held: { record?: Held; columns?: Held } = {};
  private readonly received = new Set<string>();
  /** Offers that were fetched, or refused. */
  private readonly settled = new Set<string>();

  constructor(
    private readonly membership: Membership,
    private readonly signer: Signer,
    private readonly events: CourierEvents,
    earlier: { record?: PlanRecord; collected?: number | null },
  ) {
    [this.record, this.collected] = [earlier.record, earlier.collected ?? null];
    this.parcels = new Parcels(membership, signer, {
      offered: (digest, key) =>
        Object.values(this.held).find((held) => held?.digest === digest && held.to === key)?.text,
      fetched: (offer, text) => void this.take(offer, text),
    });
  }

  get onCard(): Pick<Card, 'recordOffer' | 'columnsOffer' | 'received'> {
    const { record, columns } = this.held;
    const received = this.offers.flatMap(({ digest }) => (this.received.has(digest) ? digest : []));
    return {
      recordOffer: record?.digest,
      columnsOffer: columns?.digest,
      received: received.length > 0 ? [...new Set(received)] : undefined,
    };
  }

  /** Whether a coordinator who is there has yet to fetch this site's record. */
  get isOwing(): boolean {
    const { members, host } = this.membership.situation;
    const { card, online } = members.get(host) ?? {};
    const isAwaited = online && card?.identity === this.record?.coordinator && host !== this.membership.self;
    return Boolean(isAwaited && !card?.received?.includes(this.held.record?.digest ?? ''));
  }

  keep(record: PlanRecord): void {
    [this.record, this.lastSeen, this.held.record] = [record, '', undefined];
  }

  /** On its user's word, for the present coordinator. Null takes them back. */
  offerColumns(columns: readonly Declaration[] | null): void {
    const { coordinator } = this.membership.agenda;
    if (columns) this.membership.outlet.pass(CARD_RELEASES.columnsOffer.guard);
    this.held.columns = columns && coordinator ? heldFor(coordinator, columns) : undefined;
    this.events.change();
  }

  /** Once all who are there are done, adds to its record the signatures on the others' cards. */
  async gather(): Promise<void> {
    const { record: before, membership } = this;
    if (!before) return;
    const { situation } = membership;
    const { run } = situation.agenda;
    const isAtWork = (id: string): boolean =>
      Boolean(situation.members.get(id)?.online) && turnOf(situation, id)?.state !== 'done';
    if (isActive(run) && seatIds(run).some(isAtWork)) return;
    const offered = signaturesIn(situation);
    const seen = String([offered.size, ...offered.values()]);
    if (seen === this.lastSeen) return;
    this.lastSeen = seen;
    const record = await withSignatures(before, offered);
    if (this.record !== before) return;
    this.record = record;
    if (record !== before) {
      // More may have come meanwhile.
      this.lastSeen = '';
      this.events.record(record, false);
    } else if (this.held.record || !record.coordinator) return;
    if (record.coordinator && record.coordinator !== this.signer.key) {
      // A record names a coordinator only if its sites agreed to that.
      membership.outlet.pass(CARD_RELEASES.recordOffer.guard);
      this.held.record = heldFor(record.coordinator, record);
    } else if (record === before) return;
    this.events.change();
  }

  tick(): void {
    const isWanted = ({ peer, digest, isColumns }: Offer & { isColumns: boolean }): boolean =>
      !this.settled.has(peer + digest) && (isColumns || !this.received.has(digest));
    this.parcels.tick(this.offers.filter(isWanted));
  }

  /** Those to this peer, from members that are there. */
  private get offers(): (Offer & { isColumns: boolean })[] {
    if (this.membership.agenda.coordinator !== this.signer.key) return [];
    const { situation } = this.membership;
    return [...situation.members].flatMap(([peer, { card, online }]) =>
      [card.recordOffer, card.columnsOffer].flatMap((digest, at) =>
        digest && online && situation.connected && !isCoordinator(situation, peer)
          ? { peer, digest, isColumns: at === 1 }
          : [],
      ),
    );
  }

  private async take({ peer, digest }: Offer, text?: string): Promise<void> {
    this.settled.add(peer + digest);
    const { situation } = this.membership;
    const { output } = v.safeParse(jsonSchema, text);
    const columns = v.safeParse(declaredSchema, output);
    if (columns.success) this.columns = new Map(this.columns).set(peer, columns.output);
    else if (v.is(recordSchema, output) && (await this.isGenuine(output as PlanRecord))) {
      const record = output as PlanRecord;
      const turn = turnOf(situation, peer);
      if (turn?.signature && record.signatures?.some(({ signature }) => signature === turn.signature))
        this.collected = turn.epoch;
      this.received.add(digest);
      this.events.record(record, true);
    } else
      this.membership.forgery = `A record from ${nameOf(situation, peer)} is refused: it is not as this room’s sites signed it.`;
    this.events.change();
  }

  private async isGenuine(record: PlanRecord): Promise<boolean> {
    const [verdicts, invited] = [await verdictsOn(record), this.events.invited()];
    const keys = new Set(record.signatures?.map(({ key }) => key));
    const isOfThisRoom =
      record.coordinator === this.signer.key && [...keys].every((key) => invited.includes(key));
    return isOfThisRoom && keys.size > 1 && verdicts.includes('signed') && !verdicts.includes('altered');
  }
}
