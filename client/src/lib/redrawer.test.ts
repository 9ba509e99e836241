import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Redrawer } from './redrawer.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

/** Ten seconds in which something changes every 10 ms. */
function busyTab(frameMs: number, hidden = false) {
  vi.stubGlobal('document', { hidden });
  vi.stubGlobal('requestAnimationFrame', (draw: () => void) => hidden || setTimeout(draw, frameMs));
  const draw = vi.fn();
  const redrawer = new Redrawer(draw);
  for (let time = 0; time < 10_000; time += 10) {
    redrawer.request(true);
    vi.advanceTimersByTime(10);
  }
  return { redrawer, draws: () => draw.mock.calls.length };
}

test('a device draws the less often the later its frames come, but never stops', () => {
  expect(busyTab(10).draws()).toBeGreaterThan(40);
  expect(busyTab(100).draws()).toBe(5);
  expect(busyTab(1_000).draws()).toBe(2);
});

test('what cannot wait cuts a rest short', () => {
  const { redrawer, draws } = busyTab(1_000);
  redrawer.request(false);
  vi.advanceTimersByTime(1_000);
  expect(draws()).toBe(3);
});

test.each([
  ['ends', 300, 310],
  ['lasts', 9_000, 2_510],
])('a hold whose reason %s puts off even what cannot wait, and then draws unasked', (_, lasts, drawnAt) => {
  vi.stubGlobal('document', { hidden: false });
  vi.stubGlobal('requestAnimationFrame', (draw: () => void) => setTimeout(draw, 10));
  const [start, times] = [performance.now(), [] as number[]];
  const redrawer = new Redrawer(() => times.push(performance.now() - start));
  for (let time = 0; time < 10_000; time += 100) {
    redrawer.holdWhile(time < lasts);
    if (time === 0) redrawer.request(false);
    vi.advanceTimersByTime(100);
  }
  expect(times).toEqual([drawnAt]);
});

test('a hidden tab keeps up once a second, without frames', () => {
  expect(busyTab(10, true).draws()).toBeCloseTo(10.5, -0.5);
});

test('a slow paint lengthens a rest that has already begun', () => {
  vi.stubGlobal('document', { hidden: false });
  const frames: (() => void)[] = [];
  vi.stubGlobal('requestAnimationFrame', (draw: () => void) => frames.push(draw));
  const redrawer = new Redrawer(() => {});
  redrawer.request(false);
  vi.advanceTimersByTime(10);
  frames[0]();
  redrawer.request(true);
  const now = performance.now.bind(performance);
  vi.stubGlobal('performance', { now: () => now() + 90 });
  vi.advanceTimersByTime(1_900);
  expect(frames).toHaveLength(1);
  vi.advanceTimersByTime(200);
  expect(frames).toHaveLength(2);
});
