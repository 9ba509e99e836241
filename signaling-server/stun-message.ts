// The one exchange of STUN (RFC 8489) that a browser needs to learn its own address.
import { isIPv4 } from 'node:net';

const HEADER_BYTES = 20;
const MAX_REQUEST_BYTES = 548;
const BINDING_REQUEST = 0x0001;
const BINDING_SUCCESS = 0x0101;
const MAGIC_COOKIE = 0x2112a442;
const XOR_MAPPED_ADDRESS = 0x0020;
/** An attribute of a lower type must be understood, and this server understands none. */
const FIRST_OPTIONAL = 0x8000;

export function isBindingRequest(packet: Buffer): boolean {
  if (packet.length < HEADER_BYTES || packet.length > MAX_REQUEST_BYTES) return false;
  if (packet.readUInt16BE(0) !== BINDING_REQUEST || packet.readUInt32BE(4) !== MAGIC_COOKIE) return false;
  if (packet.readUInt16BE(2) !== packet.length - HEADER_BYTES) return false;
  let at = HEADER_BYTES;
  while (at + 4 <= packet.length && packet.readUInt16BE(at) >= FIRST_OPTIONAL) {
    at += 4 + 4 * Math.ceil(packet.readUInt16BE(at + 2) / 4);
  }
  return at === packet.length;
}

/** Holds the sender's address and nothing else, so that a forged request gains next to nothing. */
export function bindingAnswer(request: Buffer, address: string, port: number): Buffer {
  const mask = request.subarray(4, HEADER_BYTES);
  const bytes = bytesOf(address);
  const answer = Buffer.alloc(HEADER_BYTES + 8 + bytes.length);
  answer.writeUInt16BE(BINDING_SUCCESS, 0);
  answer.writeUInt16BE(8 + bytes.length, 2);
  answer.set(mask, 4);
  answer.writeUInt16BE(XOR_MAPPED_ADDRESS, 20);
  answer.writeUInt16BE(4 + bytes.length, 22);
  answer.writeUInt16BE(bytes.length === 4 ? 1 : 2, 24);
  answer.writeUInt16BE(port ^ mask.readUInt16BE(0), 26);
  bytes.forEach((byte, index) => (answer[28 + index] = byte ^ mask[index]));
  return answer;
}

function bytesOf(address: string): number[] {
  if (isIPv4(address)) return address.split('.').map(Number);
  const bytesOfGroup = (group: string): number[] =>
    isIPv4(group) ? bytesOf(group) : [...Buffer.from(group.padStart(4, '0'), 'hex')];
  const [head, tail = []] = address
    .replace(/%.*/, '')
    .split('::')
    .map((half) => half.split(':').filter(Boolean).flatMap(bytesOfGroup));
  return [...head, ...new Array<number>(16 - head.length - tail.length).fill(0), ...tail];
}
