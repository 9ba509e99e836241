/** Runs in a page that has no WebRTC. Connections made in this page find each other, and carry messages in order. */
export function installPairedRtc() {
  const connections = [];
  const emit = (target, type: string, fields = {}) => {
    const event = Object.assign(new Event(type), fields);
    target[`on${type}`]?.(event);
    target.dispatchEvent(event);
  };
  // Timers would slow each message.
  const [tasks, { port1, port2 }] = [[], new MessageChannel()];
  port1.onmessage = () => tasks.shift()();
  const later = (task) => port2.postMessage(tasks.push(task));

  class Channel extends EventTarget {
    constructor(label, options) {
      super();
      Object.assign(this, options, { label, readyState: 'connecting', bufferedAmount: 0 });
    }
    send(bytes) {
      const data = bytes.slice().buffer;
      later(() => this.far.readyState === 'open' && emit(this.far, 'message', { data }));
    }
    close() {
      if (this.readyState === 'closed') return;
      this.readyState = 'closed';
      later(() => [emit(this, 'close'), this.far?.close()]);
    }
  }

  class Connection extends EventTarget {
    constructor() {
      super();
      Object.assign(this, { channels: [], signalingState: 'stable', iceConnectionState: 'new' });
      this.sdp = `v=0\r\no=${connections.push(this) - 1}\r\n`;
    }
    createDataChannel(label, options) {
      this.channels.push(new Channel(label, options));
      return this.channels.at(-1);
    }
    async createOffer() {
      return { type: 'offer', sdp: this.sdp };
    }
    async createAnswer() {
      return { type: 'answer', sdp: this.sdp };
    }
    async setLocalDescription(description) {
      this.localDescription = description;
      later(() => emit(this, 'icecandidate', { candidate: null }));
    }
    async setRemoteDescription(description) {
      this.remoteDescription = description;
      if (description.type === 'answer')
        later(() => this.pair(connections[/o=(\d+)/.exec(description.sdp)[1]]));
    }
    pair(other) {
      for (const near of this.channels) {
        const far = near.negotiated
          ? other.channels.find(({ id }) => id === near.id)
          : other.createDataChannel(near.label);
        [near.far, far.far] = [far, near];
        if (!near.negotiated) emit(other, 'datachannel', { channel: far });
      }
      for (const end of [this, other]) {
        end.iceConnectionState = end.connectionState = 'connected';
        emit(end, 'iceconnectionstatechange');
        for (const channel of end.channels) channel.readyState = 'open';
      }
      for (const channel of [...this.channels, ...other.channels]) emit(channel, 'open');
    }
    async getStats() {
      // simple-peer waits for a selected pair before it says that it is connected.
      return new Map([['pair', { id: 'pair', type: 'candidate-pair', selected: true }]]);
    }
    close() {
      for (const channel of this.channels) channel.close();
    }
  }

  const asGiven = function (fields) {
    return fields;
  };
  Object.assign(window, {
    RTCPeerConnection: Connection,
    RTCSessionDescription: asGiven,
    RTCIceCandidate: asGiven,
  });
}
