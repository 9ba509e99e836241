import { expect, test } from 'vitest';
import { iceAddressesOf } from './ice-address.ts';

test.for([
  ['turn', 'turn:example.org:5349?transport=tls', 'turns:example.org:5349?transport=tcp'],
  ['turn', 'turns:example.org?transport=udp', 'turns:example.org?transport=tcp'],
  ['turn', 'tls://example.org:443', 'turns:example.org:443?transport=tcp'],
  ['turn', 'turn://example.org:3478/', 'turn:example.org:3478'],
  ['turn', 'example.org:3478', 'turn:example.org:3478'],
  ['turn', 'turn:name:password@example.org', 'turn:example.org'],
  ['turn', 'turn:example.org?proto=tcp', 'turn:example.org?transport=tcp'],
  ['turn', 'turn:example.org?transport=udp&x=1', 'turn:example.org?transport=udp'],
  ['turn', 'turn:example.org?transport=', 'turn:example.org'],
  ['turn', 'stun:192.0.2.1:3478', 'turn:192.0.2.1:3478'],
  ['stun', 'stun:example.org:3478?transport=udp', 'stun:example.org:3478'],
  ['stun', 'stun:2001:db8::1', 'stun:[2001:db8::1]'],
])('--%s %s is refused for %s, which is taken', ([kind, wrong, right]) => {
  const parse = iceAddressesOf(kind);
  expect(() => parse(`${right},${wrong}`)).toThrow(
    new Error(`Browsers cannot use that spelling. Write ${right}`).message,
  );
  expect(parse(`${right}, ${right}`)).toEqual([right, right]);
});

test.for([
  '',
  'turn:',
  'turn::3478',
  'turn:a:0',
  'turn:a:65536',
  'turn:a:port',
  'turn:a:',
  'turn:a b',
  'turn:a..b',
  'turn:300.1.1.1',
  'turn:[::1',
  'turn:[x]:1',
  'trun:a:1',
  'turn:a,',
])('--turn "%s" is refused with the right forms', (text) => {
  expect(() => iceAddressesOf('turn')(text)).toThrow('turns:HOST:PORT?transport=tcp');
});
