import type { Ice } from '#shared/protocol/signaling.ts';

/** One data channel. Messages arrive whole but in any order, and must be small. `send` raises no event itself. */
export interface Wire {
  /** The bytes that wait to be sent. */
  readonly backlog: number;
  send(message: Uint8Array): void;
  signal(data: unknown): void;
  isRelayed(): Promise<boolean>;
  close(): void;
}

export interface WireEvents {
  /** To be passed to the other end's `signal`. */
  signal(data: unknown): void;
  open(): void;
  message(message: Uint8Array): void;
  /** The backlog has run low. */
  drain(): void;
  /** WebRTC itself has turned the link down, which no other route or try would mend. `close` follows. */
  refuse(reason: string): void;
  close(): void;
}

export type Dial = (options: { initiator: boolean; ice: Ice }, events: WireEvents) => Wire;
