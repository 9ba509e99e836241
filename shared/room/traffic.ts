/** Messages of one kind that left a peer. */
export interface Sent {
  kind: string;
  topic: string;
  /** As its release is declared. */
  holds: string;
  messages: number;
  bytes: number;
  recipients: string[];
}

export const SERVER = 'the server';

/** An account of what has left, by kind and topic. */
export class Traffic {
  private readonly lines = new Map<string, Sent>();

  note(
    { kind, topic, holds }: Pick<Sent, 'kind' | 'topic' | 'holds'>,
    recipient: string,
    bytes: number,
  ): void {
    this.add({ kind, topic, holds, messages: 1, bytes, recipients: [recipient] });
  }

  add({ kind, topic, holds, messages, bytes, recipients }: Sent): void {
    const key = `${kind} ${topic} ${holds}`;
    const line = this.lines.get(key) ?? { kind, topic, holds, messages: 0, bytes: 0, recipients: [] };
    this.lines.set(key, line);
    line.messages += messages;
    line.bytes += bytes;
    for (const name of recipients) if (!line.recipients.includes(name)) line.recipients.push(name);
  }

  list(): Sent[] {
    return [...this.lines.values()].map((line) => ({ ...line, recipients: [...line.recipients] }));
  }
}
