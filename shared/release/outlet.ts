import type { ClientMessage } from '#shared/protocol/signaling.ts';
import { Clearance } from './clearance.ts';
import { CARD_RELEASES, ROOM_RELEASES, SERVER_RELEASES } from './declared/room.ts';
import { declare, GUARDS, type Declared } from './release.ts';

type CardField = keyof typeof CARD_RELEASES;

/** The gate's side toward the server: all that a peer tells a room goes through it. */
export class Outlet extends Clearance {
  constructor(private readonly line: { send(message: ClientMessage): void }) {
    super(declare(ROOM_RELEASES, null));
    this.pass(GUARDS.entry);
  }

  /** Throws on a field that is not declared, or whose guard has not passed. Gives what the card holds. */
  admitCard<Card extends Partial<Record<CardField, unknown>>>(
    card: Card & Record<Exclude<keyof Card, CardField>, never>,
  ): Declared[] {
    if (card.consent) this.pass(GUARDS.consent);
    const fields = Object.entries(card).flatMap(([field, value]) => (value === undefined ? [] : field));
    return [
      ...new Set(fields.map((field) => this.admit(CARD_RELEASES[field as CardField] ?? { id: field }))),
    ];
  }

  post(message: ClientMessage): Declared {
    const release = this.admit(SERVER_RELEASES[message.type]);
    this.line.send(message);
    return release;
  }
}
