/**
 * Runs in a tab before the app, and watches the frames that its agent sends: `probe.frames` counts them, and
 * `probe.last` is the latest round's number and time. `probe.reach(round)` resolves with `last` from that round on.
 */
export const PROBE = `
  const probe = (globalThis.probe = { frames: 0, roundBytes: Infinity });
  let awaited;
  probe.reach = (round) => new Promise((resolve) => (awaited = { round, resolve }));
  const note = ({ data: { message } }) => {
    if (message?.type !== 'frames') return;
    probe.frames += message.places.length / 3;
    const frame = new Uint8Array(message.buffer, ...message.places.slice(-2));
    if (frame[1] !== 0) return;
    probe.roundBytes = Math.min(probe.roundBytes, frame.length);
    probe.last = { round: frame[8] + 256 * frame[9], at: performance.now() };
    if (probe.last.round >= awaited?.round) awaited = awaited.resolve(probe.last);
  };
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener('message', note);
    }
  };`;
