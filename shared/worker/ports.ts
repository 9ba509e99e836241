/** One end of a two-way line between threads. */
export interface Port<Sent = unknown, Heard = unknown> {
  post(message: Sent, transfer?: ArrayBuffer[]): void;
  /** Sets the one receiver. */
  listen(receive: (message: Heard) => void): void;
  close(): void;
}

/** A worker, the global scope inside it, or a MessagePort. */
export interface Endpoint {
  postMessage(message: unknown, options: { transfer: ArrayBuffer[] }): void;
  addEventListener(type: 'message', listener: (event: MessageEvent) => void): void;
  removeEventListener(type: 'message', listener: (event: MessageEvent) => void): void;
}

/**
 * One of several numbered lines over an endpoint, whose other messages it leaves alone. A MessageChannel for each
 * would be simpler, but Chromium passes its messages through a third thread.
 */
export function portOn<Sent, Heard>(endpoint: Endpoint, line: number): Port<Sent, Heard> {
  let receive: ((message: Heard) => void) | undefined;
  const listener = ({ data }: MessageEvent): void => {
    if (data.line === line) receive?.(data.message);
  };
  return {
    post: (message, transfer = []) => endpoint.postMessage({ line, message }, { transfer }),
    listen(receiver) {
      receive = receiver;
      endpoint.addEventListener('message', listener);
    },
    close: () => endpoint.removeEventListener('message', listener),
  };
}
