import { expect, test } from 'vitest';
import { seededRandom } from '#shared/random.ts';
import { timeInWords } from '#shared/room/progress-words.ts';
import { Countdown } from './countdown.ts';

/** The time left at each of 1,000 rounds, from forecasts that are off by up to 30%. */
function shown(secondsOf: (round: number) => number) {
  const [countdown, random] = [new Countdown(), seededRandom(1)];
  let now = 0;
  return Array.from({ length: 1_000 }, (_, round) => {
    countdown.tick(round, (now += secondsOf(round)));
    if (round % 6 === 5) countdown.expect(round, (1_000 - round) * (0.7 + 0.6 * random()));
    return countdown.secondsLeft(round);
  });
}

test('the time left is steadier than the forecasts, and a pause does not enter it', () => {
  const left = shown((round) => (round === 400 ? 60 : 0.05));
  expect(left[0]).toBeUndefined();
  for (let round = 100; round < 800; round++) {
    expect(Math.abs(left[round] / (0.05 * (1_000 - round)) - 1)).toBeLessThan(0.2);
    expect(Math.abs(left[round] / left[round - 1] - 1)).toBeLessThan(0.1);
  }
});

test('the time left follows a change of pace', () => {
  expect(shown((round) => (round < 400 ? 0.01 : 0.1))[420] / 58).toBeCloseTo(1, 0);
});

test('longer times are worded more coarsely', () => {
  expect([0, 7.2, 33, 58, 100, 8_000].map(timeInWords).join()).toBe('1 s,8 s,35 s,60 s,2 min,2 h');
});
