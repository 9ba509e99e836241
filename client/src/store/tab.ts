// Tabs of one profile share IndexedDB, so each files its entries under an id of its own. The id is in
// sessionStorage, which survives a reload, but which a duplicated tab also inherits.
const ID = 'p2d2.1.tab';
const IS_OPEN = 'p2d2.1.open';
const ANSWER_MS = 1000;

const newId = (): string => crypto.getRandomValues(new Uint32Array(4)).join('-');

/** Asks the other tabs, since plain http has no `navigator.locks`. */
function isHeld(channel: BroadcastChannel, id: string): Promise<boolean> {
  return new Promise((resolve) => {
    channel.onmessage = ({ data }) => data.holding === id && resolve(true);
    channel.postMessage({ wanted: id });
    setTimeout(resolve, ANSWER_MS, false);
  });
}

async function claim(): Promise<string> {
  const channel = new BroadcastChannel(ID);
  const inherited = sessionStorage.getItem(ID);
  // A page that never said goodbye is either still open in another tab, or was killed.
  const isDuplicate = inherited && sessionStorage.getItem(IS_OPEN) && (await isHeld(channel, inherited));
  const id = !inherited || isDuplicate ? newId() : inherited;

  const open = (): void => sessionStorage.setItem(IS_OPEN, 'yes');
  sessionStorage.setItem(ID, id);
  open();
  addEventListener('pageshow', open);
  addEventListener('pagehide', () => sessionStorage.removeItem(IS_OPEN));
  channel.onmessage = ({ data }) => data.wanted === id && channel.postMessage({ holding: id });
  return id;
}

let claimed: Promise<string> | undefined;

/** The same after a reload, and different in every other tab. Where storage is refused, new each time. */
export const tabId = (): Promise<string> => (claimed ??= claim().catch(newId));
