import { beforeEach, expect, test, vi } from 'vitest';
import { PAGE_TIMEOUTS } from '../room/timeouts.ts';
import { RouteWatch } from './route-watch.ts';

beforeEach(() => {
  vi.useFakeTimers();
  return () => vi.useRealTimers();
});

function dialling() {
  const link = { to: 1, state: 'connecting' };
  const run = { state: 'running', seats: [{ id: 'a' }, { id: 'b' }], avoid: [] };
  const members = new Map([['a', { card: { turn: { epoch: 1, links: [link] } } }]]);
  const view = { connected: true, members, agenda: { epoch: 1, example: 'cars', run } };
  const abandon = vi.fn(() => (run.state = 'failed'));
  const watch = new RouteWatch({ view, host: { abandon } }, () => watch.follow());
  watch.follow();
  return { link, run, abandon, watch };
}

test('with no link at all, the reason is given in seconds, and the first dead pair ends the run', () => {
  const { run, abandon, watch } = dialling();
  expect(watch.isInDoubt).toBe(false);
  vi.advanceTimersByTime(PAGE_TIMEOUTS.ownLinks);
  expect([watch.isInDoubt, abandon.mock.calls.length]).toEqual([true, 0]);
  Object.assign(run, { state: 'gathering', avoid: [['a', 'b']] });
  watch.follow();
  watch.follow();
  expect([watch.isInDoubt, abandon.mock.calls.length]).toEqual([false, 1]);
});

test('once a link has opened, a pair with no route is left to be routed round', () => {
  const { link, run, abandon, watch } = dialling();
  vi.advanceTimersByTime(PAGE_TIMEOUTS.ownLinks);
  link.state = 'open';
  watch.follow();
  link.state = 'unreachable';
  run.avoid = [['a', 'b']];
  watch.follow();
  vi.advanceTimersByTime(PAGE_TIMEOUTS.ownLinks);
  expect([watch.isInDoubt, abandon.mock.calls.length]).toEqual([false, 0]);
});
