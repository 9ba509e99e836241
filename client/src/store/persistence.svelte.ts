let isRefused = $state(false);

/** On plain http there is no `navigator.storage`. */
function learn(answer: Promise<boolean> | undefined): void {
  void Promise.resolve(answer)
    .catch(() => false)
    .then((isGranted) => (isRefused = !isGranted));
}

/** Whether the browser has promised not to evict its storage, and with it the ledger. */
export const persistence = {
  get isRefused(): boolean {
    return isRefused;
  },
  check: (): void => learn(navigator.storage?.persisted?.()),
  /** Some browsers ask their user, so nothing waits for the answer. */
  request: (): void => learn(navigator.storage?.persist?.()),
};
