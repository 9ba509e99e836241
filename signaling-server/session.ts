import * as v from 'valibot';
import { clientMessageSchema, PROTOCOL_VERSION, type Hello } from '#shared/protocol/signaling.ts';
import { obey, type Sender } from './commands.ts';
import { Refusal, type Hub } from './hub.ts';
import { Allowance } from './limits.ts';
import { dismiss, type Client } from './room.ts';

const anyHello = v.object({ type: v.literal('hello'), version: v.number() });

type State = { is: 'new' } | { is: 'entering' } | { is: 'in'; sender: Sender } | { is: 'closed' };

/** One client's connection. Nothing that it sends is trusted. */
export class Session {
  private state: State = { is: 'new' };
  private readonly messages: Allowance;
  private readonly bytes: Allowance;
  private readonly deadline: ReturnType<typeof setTimeout>;

  constructor(
    private readonly hub: Hub,
    private readonly client: Client,
  ) {
    this.messages = new Allowance(hub.limits.messages);
    this.bytes = new Allowance(hub.limits.bytes);
    this.deadline = setTimeout(() => client.hangUp(), hub.limits.helloWithin);
  }

  /** Counts a packet of any kind against the client's rate. */
  charge(bytes: number): void {
    if (this.state.is === 'closed' || (this.messages.take(1) && this.bytes.take(bytes))) return;
    this.end('This tab sent too many messages to the server. Reload the page.');
  }

  async receive(raw: unknown): Promise<void> {
    const { state } = this;
    if (state.is === 'closed') return;
    if (v.is(anyHello, raw) && raw.version !== PROTOCOL_VERSION) {
      return this.end(
        'The server runs another version of p2d2: please reload the page, or update the package.',
      );
    }
    const parsed = v.safeParse(clientMessageSchema, raw, { abortEarly: true });
    if (!parsed.success)
      return this.end('The server received a malformed or oversized message. Reload the page.');
    const message = parsed.output;
    try {
      if (state.is === 'new' && message.type === 'hello') await this.enter(message);
      else if (state.is === 'in' && message.type !== 'hello') obey(this.hub, state.sender, message);
      else this.end('The server received a message out of turn. Reload the page.');
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (state.is === 'in') this.client.send({ type: 'refused', reason: error.message, final: false });
      else this.end(error.message);
    }
  }

  closed(): void {
    const { state } = this;
    this.state = { is: 'closed' };
    clearTimeout(this.deadline);
    if (state.is !== 'in') return;
    this.hub.publish(state.sender.room, { type: 'away', peer: state.sender.peer, client: this.client.id });
  }

  private async enter(hello: Hello): Promise<void> {
    const entering = (this.state = { is: 'entering' });
    const { hub } = this;
    await hub.load(hello.room);
    // The room may be on a server that is out of reach, so its link is not called wrong yet.
    while (!hello.founds && !hello.charter && !hub.rooms.get(hello.room)?.charter && hub.cluster.isCutOff()) {
      await new Promise((resolve) => setTimeout(resolve, hub.limits.serverBeat));
      if (this.state !== entering) return;
      await hub.load(hello.room);
    }
    if (this.state !== entering) return;
    this.state = { is: 'in', sender: { room: hello.room, peer: hub.admit(this.client, hello) } };
    clearTimeout(this.deadline);
  }

  private end(reason: string): void {
    this.closed();
    dismiss(this.client, reason);
  }
}
