// Which names an open tab holds. A lock is exact even for a busy tab, but plain http has none, so there the tabs are asked.
const CHANNEL = 'p2d2.1.tab';
const ANSWER_MS = 1000;

/** Returns what lets go of it. To close the tab does so too. */
export function hold(name: string): () => void {
  const channel = new BroadcastChannel(CHANNEL);
  channel.onmessage = ({ data }) => data.wanted === name && channel.postMessage({ holding: name });
  let release: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  navigator.locks?.request(name, { mode: 'shared' }, () => released).catch(() => {});
  return () => {
    channel.close();
    release();
  };
}

export async function isHeld(name: string): Promise<boolean> {
  const locks = await navigator.locks?.query().catch(() => undefined);
  if (locks?.held) return locks.held.some((lock) => lock.name === name);
  const channel = new BroadcastChannel(CHANNEL);
  return new Promise<boolean>((resolve) => {
    channel.onmessage = ({ data }) => data.holding === name && resolve(true);
    channel.postMessage({ wanted: name });
    setTimeout(resolve, ANSWER_MS, false);
  }).finally(() => channel.close());
}
