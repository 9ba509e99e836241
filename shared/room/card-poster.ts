import type { Membership } from './membership.ts';
import type { Card } from './notes.ts';
import { isCrowd } from './situation.ts';

/** Links open and report in bursts, and each card goes to the whole room: the more peers, the fewer cards. */
const cardDelayMs = (peers: number): number => Math.min(2_000, 100 + 5 * peers * peers);

const textWithout = (card: Card, part: string): string =>
  JSON.stringify(card, (key, value) =>
    key === 'stamp' || key === 'score' || key === part ? undefined : value,
  );

/** Changes a peer's card, and decides whether the room hears of it at once or a little later. */
export class CardPoster {
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly membership: Membership) {}

  revise(changes: Partial<Card>): void {
    const before = this.membership.card;
    const differs = (key: keyof Card): boolean =>
      changes[key] !== before[key] && JSON.stringify(changes[key]) !== JSON.stringify(before[key]);
    if (!(Object.keys(changes) as (keyof Card)[]).some(differs)) return;
    this.membership.card = { ...before, ...changes, stamp: Math.max(Date.now(), before.stamp + 1) };
    const { card, situation } = this.membership;
    const differsBeyond = (part: string): boolean => textWithout(before, part) !== textWithout(card, part);
    // Nobody waits to hear that it is at work, so that goes with the news of its links.
    if (differsBeyond(card.turn?.state === 'working' ? 'turn' : 'links')) this.post();
    // In a crowd, a new round trip waits for a card that has more to say.
    else if (!isCrowd(situation) || differsBeyond('roundTrip') || 'score' in changes)
      this.timer ??= setTimeout(() => this.post(), cardDelayMs(situation.members.size));
  }

  /** Posts now what was waiting. */
  flush(): void {
    if (this.timer) this.post();
  }

  cancel(): void {
    clearTimeout(this.timer);
  }

  private post(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.membership.postCard();
  }
}
