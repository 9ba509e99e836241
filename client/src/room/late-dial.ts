import { messageOf } from '#shared/errors.ts';
import type { Dial, Wire } from '#shared/mesh/wire.ts';

/** Dials with code that may still be on its way, as after a reload in mid-run. Signals wait for it. */
export function lateDial(load: () => Promise<Dial>): Dial {
  return (options, events) => {
    let wire: Wire | undefined;
    let isClosed = false;
    const signals: unknown[] = [];
    load()
      .then((dial) => {
        if (isClosed) return;
        wire = dial(options, events);
        for (const data of signals.splice(0)) wire.signal(data);
      })
      .catch((error: unknown) => {
        if (isClosed) return;
        events.refuse(messageOf(error));
        events.close();
      });
    return {
      get backlog() {
        return wire?.backlog ?? 0;
      },
      send: (message) => wire?.send(message),
      signal: (data) => (wire ? wire.signal(data) : void signals.push(data)),
      isRelayed: async () => (await wire?.isRelayed()) ?? false,
      close() {
        isClosed = true;
        wire?.close();
      },
    };
  };
}
