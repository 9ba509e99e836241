import { TIMEOUTS } from '#shared/mesh/timeouts.ts';

const DEFAULTS = {
  ...TIMEOUTS,
  /** Before the page doubts that this device has a network. Peers in one page link in well under a second. */
  ownLinks: 5_000,
  /** Before a room runs again by itself. People arrive in bursts, and an audience wants a moment with the last result. */
  rerun: 3_000,
};

/** A script that runs before the app's may replace some, by setting `p2d2Timeouts`. */
export const PAGE_TIMEOUTS = {
  ...DEFAULTS,
  ...(globalThis as { p2d2Timeouts?: Partial<typeof DEFAULTS> }).p2d2Timeouts,
};
