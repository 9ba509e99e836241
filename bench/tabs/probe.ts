/**
 * Runs in a tab before the app, and watches the frames that its agent sends: `probe.frames` counts them, and
 * `probe.last` is the latest round's number and time. `probe.reach(round)` resolves with `last` from that round on.
 */
export const PROBE = `
  const probe = (globalThis.probe = { frames: 0, roundBytes: Infinity });
  let awaited;
  probe.reach = (round) => new Promise((resolve) => (awaited = { round, resolve }));
  const note = ({ data }) => {
    if (data.type !== 'frames') return;
    probe.frames += data.parcels.length;
    const [, frame] = data.parcels.at(-1);
    if (frame[1] !== 0) return;
    probe.roundBytes = Math.min(probe.roundBytes, frame.length);
    probe.last = { round: frame[8] + 256 * frame[9], at: performance.now() };
    if (probe.last.round >= awaited?.round) awaited = awaited.resolve(probe.last);
  };
  globalThis.MessageChannel = class extends MessageChannel {
    constructor() {
      super();
      this.port1.addEventListener('message', note);
    }
  };`;
