import { describe, expect, test } from 'vitest';
import { seededRandom } from '#shared/random.ts';
import { modelOn } from '#shared/testing/runs.ts';
import { drawSample, shardsOf, tableOf } from '#shared/testing/tables.ts';

const dot = (a, b) => a.reduce((sum, value, j) => sum + value * b[j], 0);
const cross = (a, b) =>
  [0, 1, 2].map((j) => a[(j + 1) % 3] * b[(j + 2) % 3] - a[(j + 2) % 3] * b[(j + 1) % 3]);

/** Exact on whole numbers: if any direction separates three columns, so does one that is normal to two rows. */
function isSeparable({ x, y }, loss) {
  const rows = x.map((row) => [...row, 1]);
  const sides = y.map((value) => (loss === 'logistic' ? 2 * value - 1 : -Number(value === 0)));
  return rows.some((a) =>
    rows.some((b) => {
      const moves = rows.map((row) => dot(row, cross(a, b)));
      return moves.some(Boolean) && moves.every((move, i) => move === 0 || move * sides[i] > 0);
    }),
  );
}

/** Few rows, many ties and now and then one row far out. */
function drawAwkward(seed, loss) {
  const random = seededRandom(seed);
  const whole = (most) => Math.floor(random() * (most + 1));
  const [reach, slope] = [[1, 3, 20][whole(2)], 1 + whole(4)];
  const x = [
    [0, 0],
    [1, 0],
    [0, 1],
    ...Array.from({ length: 5 + whole(20) }, () => [whole(reach), whole(reach)]),
  ];
  if (random() < 0.6) x[3][0] = (random() < 0.5 ? -1 : 1) * 10 ** (2 + whole(2));
  const chance = ([a, b]) =>
    1 / (1 + Math.exp((-slope * (2 * a - b - reach / 2)) / reach + (loss === 'poisson' ? 3 : 0)));
  const y = x.map((row) => Number(random() < chance(row)) * (loss === 'poisson' ? 1 + whole(3) : 1));
  return { x, y: y.with(0, 1).with(2, 0) };
}

const SEEDS = Number(process.env.P2D2_PROBLEMS ?? 60);

test.each([
  ['logistic', 'newton', SEEDS],
  ['poisson', 'newton', SEEDS],
  ['logistic', 'p2d2', SEEDS / 4],
  ['poisson', 'p2d2', SEEDS / 4],
])('a %s fit by %s is refused as separable if and only if it is', async (loss, method, seeds) => {
  const verdicts = new Set();
  for (let seed = 1; seed <= seeds; seed++) {
    const sample = drawAwkward(seed, loss);
    const verdict = await modelOn(shardsOf(sample, [4, sample.y.length - 4]), { loss, method }).then(
      ({ converged }) => (converged ? 'fitted' : 'not converged'),
      ({ message }) => (/separable/.test(message) ? 'separable' : message),
    );
    expect(verdict, `seed ${seed}`).toBe(isSeparable(sample, loss) ? 'separable' : 'fitted');
    verdicts.add(verdict);
  }
  expect(verdicts.size).toBe(2);
});

/** Least squares on whole numbers with no rounding, by fraction-free elimination: estimates and standard errors. */
function exactFit(x: number[][], y: number[]) {
  const columns = [...x[0].map((_, j) => x.map((row) => BigInt(row[j]))), y.map(() => 1n), y.map(BigInt)];
  const size = columns.length - 1;
  const product = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0n);
  const m = columns.map((a, i) => [
    ...columns.map((b) => product(a, b)),
    ...columns.map((_, j) => BigInt(i === j)),
  ]);
  let last = 1n;
  for (let k = 0; k < size; last = m[k][k++])
    for (let i = 0; i <= size; i++)
      if (i !== k) m[i] = m[i].map((value, j) => (m[k][k] * value - m[i][k] * m[k][j]) / last);
  const ratio = (value) => Number(value) / Number(last);
  const variance = ratio(m[size][size]) / (y.length - size);
  return x[0].map((_, j) => [ratio(m[j][size]), Math.sqrt(variance * ratio(m[j][size + 1 + j]))]);
}

describe.each(['p2d2', 'newton'])('%s on a polynomial in the calendar year', (method) => {
  const random = seededRandom(1);
  const years = Array.from({ length: 90 }, (_, i) => 1980 + (i % 41));
  const y = years.map((year) => Math.round(100 * Math.sin(year / 7) + 30 * random()));
  const powers = (degree) =>
    years.map((year) => Array.from({ length: degree }, (_, j) => Number(BigInt(year) ** BigInt(j + 1))));

  test.each([3, 4])('of degree %i gives the exact estimates and errors, and no warning', async (degree) => {
    const x = powers(degree);
    const model = await modelOn(shardsOf({ x, y }, [30, 30, 30]), { method });
    expect(model).toMatchObject({ converged: true, warnings: [] });
    exactFit(x, y).forEach(([estimate, error], j) => {
      expect(model.coefficients[`x${j + 1}`] / estimate).toBeCloseTo(1, 6);
      expect(model.standardErrors[`x${j + 1}`] / error).toBeCloseTo(1, 6);
    });
  });

  test('says that a tolerance is beyond the precision of its numbers', async () => {
    const model = await modelOn(shardsOf({ x: powers(4), y }, [45, 45]), { method, tolerance: 1e-12 });
    expect(model.converged).toBe(false);
    expect(model.warnings.join()).toMatch(/precision of 64-bit numbers/);
  });

  test('says so where bounds leave the coefficients unsettled', async () => {
    const model = await modelOn(shardsOf({ x: powers(4), y }, [45, 45]), { method, lower: -1e12 });
    expect(model.warnings.join()).toMatch(/not settled|precision/);
  });
});

describe('a warning', () => {
  const warningsOn = async (sample, options) =>
    (
      await modelOn(shardsOf(sample, [10, sample.y.length - 10]), { method: 'newton', ...options })
    ).warnings.join();

  test.each([30, 1_100])('tells of more parameters than rows, at a width of %i', async (width) =>
    expect(await warningsOn(drawSample(1, 20, width, 'squared'), {})).toMatch(
      /more parameters \(\d+1\) than rows \(20\)/,
    ),
  );

  test('tells of overdispersed counts, and never of Poisson counts', async () => {
    for (let seed = 1; seed <= 30; seed++)
      expect(await warningsOn(drawSample(seed, 20 + 10 * seed, 3, 'poisson'), { loss: 'poisson' })).toBe('');
    const { x, y } = drawSample(1, 300, 3, 'poisson');
    expect(await warningsOn({ x, y: y.map((count) => 4 * count) }, { loss: 'poisson' })).toMatch(
      /overdispersed: they vary [34]\./,
    );
  });

  test('counts the filled cells behind standard errors', async () => {
    const { x, y } = drawSample(2, 60, 2, 'squared');
    const gappy = { x: x.map(([a, b], i) => [a, i % 5 ? b : null]), y };
    expect(await warningsOn(gappy, { missing: 'mean' })).toMatch(/12 missing cells of "x2"/);
    expect(await warningsOn({ x, y }, { missing: 'mean' })).toBe('');
  });

  test('tells of a best l1 at the end of the path, unless the curve is level there', async () => {
    const { x, y } = drawSample(3, 100, 3, 'squared');
    const crossValidation = { folds: 3 };
    expect(
      await warningsOn({ x, y: x.map(([a, b], i) => 1e5 * a + b + y[i] / 10) }, { crossValidation }),
    ).toMatch(/smallest one tried/);
    expect(await warningsOn({ x, y }, { crossValidation })).toBe('');
  });
});

test('with no intercept, a column of ones stands for it, and a category without one is told of', async () => {
  const cells = { y: [3, 5, 4, 10, 12, 14], ward: ['a', 'a', 'a', 'b', 'b', 'b'] };
  const model = await modelOn([tableOf('site', { ...cells, one: Array(6).fill(1) })], { intercept: false });
  expect(model.coefficients).toEqual({ one: expect.closeTo(4, 5), 'ward=b': expect.closeTo(8, 5) });
  expect(model.warnings).toEqual([]);
  expect((await modelOn([tableOf('site', cells)], { intercept: false })).warnings.join()).toMatch(
    /"ward", "a"/,
  );
});

test.each([1, 2, 3])(
  'a fifth of rare events is held out, although each site has two (seed %i)',
  async (seed) => {
    const sample = {
      x: drawSample(1, 200, 1).x,
      y: Array.from({ length: 200 }, (_, i) => Number(i % 20 < 2)),
    };
    const { holdout } = await modelOn(shardsOf(sample, Array(10).fill(20)), {
      method: 'newton',
      holdout: 0.2,
      l2: 9,
      seed,
    });
    expect(holdout.confusion.falseNegative).toBe(4);
  },
);
