// Virtual time. Unlike a test runner’s, it also works in a bundle, and is cheap enough for a soak.
interface Timer {
  at: number;
  ring?: () => void;
  every?: number;
}

const EPOCH = Date.UTC(2025, 0);

let now = 0;
/** The soonest last. */
let timers: Timer[] = [];

function schedule(timer: Timer, ms = 0): Timer {
  timer.at = now + Math.max(0, Math.floor(ms));
  let place = timers.length;
  for (; place > 0 && timers[place - 1].at <= timer.at; place--) timers[place] = timers[place - 1];
  return (timers[place] = timer);
}

const cancel = (timer?: Timer) => void (timer && (timer.ring = undefined));

/** Takes over the timers and clocks, at time zero. Returns what gives them back. */
export function useVirtualTime(): () => void {
  [now, timers] = [0, []];
  const { setTimeout, setInterval, clearTimeout, clearInterval } = globalThis;
  const [dateNow, performanceNow] = [Date.now, performance.now];
  Object.assign(globalThis, {
    setTimeout: (ring, ms) => schedule({ at: 0, ring, every: undefined }, ms),
    setInterval: (ring, every) => schedule({ at: 0, ring, every }, every),
    clearTimeout: cancel,
    clearInterval: cancel,
  });
  [Date.now, performance.now] = [() => EPOCH + now, () => now];
  return () => {
    Object.assign(globalThis, { setTimeout, setInterval, clearTimeout, clearInterval });
    [Date.now, performance.now] = [dateNow, performanceNow];
  };
}

/** Promises settle before time moves on. */
export async function pass(ms: number): Promise<void> {
  const end = now + Math.floor(ms);
  for (;;) {
    // Node runs this only once no promise is left to settle.
    await new Promise(process.nextTick);
    while (timers.length > 0 && !timers.at(-1).ring) timers.pop();
    if (timers.length === 0 || timers.at(-1).at > end) break;
    const timer = timers.pop();
    now = timer.at;
    if (timer.every) schedule(timer, timer.every);
    timer.ring();
  }
  now = end;
  await new Promise(setImmediate);
}
