/** How long a peer waits for others, in milliseconds during which it was itself awake. */
export const TIMEOUTS = {
  /** Before a link from which nothing comes is called silent. */
  silent: 3_000,
  /** Before that link is rebuilt. Sooner would add to the load that often causes the silence, and might never end. */
  stalled: 10_000,
  /** For a link to open. */
  connect: 20_000,
  /** Before a run goes on without a silent peer, where the plan allows it. */
  dropSilent: 15_000,
};

export type Timeouts = typeof TIMEOUTS;
