// Tabs of one profile share IndexedDB, so each files its entries under an id of its own. The id is in
// sessionStorage, which survives a reload, but which a duplicated tab also inherits.
import { hold, isHeld } from './holding.ts';

const ID = 'p2d2.1.tab';
const IS_OPEN = 'p2d2.1.open';

const newId = (): string => crypto.getRandomValues(new Uint32Array(4)).join('-');

async function claim(): Promise<string> {
  const inherited = sessionStorage.getItem(ID);
  // A page that never said goodbye is either still open in another tab, or was killed.
  const isDuplicate = inherited && sessionStorage.getItem(IS_OPEN) && (await isHeld(inherited));
  const id = !inherited || isDuplicate ? newId() : inherited;

  const open = (): void => sessionStorage.setItem(IS_OPEN, 'yes');
  sessionStorage.setItem(ID, id);
  open();
  addEventListener('pageshow', open);
  addEventListener('pagehide', () => sessionStorage.removeItem(IS_OPEN));
  hold(id);
  return id;
}

let claimed: Promise<string> | undefined;

/** The same after a reload, and different in every other tab. Where storage is refused, new each time. */
export const tabId = (): Promise<string> => (claimed ??= claim().catch(newId));
