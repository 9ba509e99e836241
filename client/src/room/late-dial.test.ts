import { setImmediate } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { lateDial } from './late-dial.ts';

const OPTIONS = { initiator: false, ice: { iceServers: [] } };

test('signals that come before the code are passed on in order', async () => {
  const heard = [];
  const wire = lateDial(async () => () => ({ signal: (data) => heard.push(data) }))(OPTIONS, {});
  wire.signal('offer');
  wire.signal('candidate');
  await setImmediate();
  wire.signal('last');
  expect(heard).toEqual(['offer', 'candidate', 'last']);
});

test('a link that was closed meanwhile is never dialled', async () => {
  const dial = vi.fn();
  lateDial(async () => dial)(OPTIONS, {}).close();
  await setImmediate();
  expect(dial).not.toHaveBeenCalled();
});

test('code that does not come ends the link, with the reason', async () => {
  const told = [];
  const events = { refuse: (reason) => told.push(reason), close: () => told.push('closed') };
  lateDial(() => Promise.reject(new Error('offline')))(OPTIONS, events);
  await setImmediate();
  expect(told).toEqual(['offline', 'closed']);
});
