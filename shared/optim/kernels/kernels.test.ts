import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { seededRandom } from '#shared/random.ts';
import { LOSSES } from '#shared/optim/testing/losses.ts';
import { allocateRows } from './index.ts';
import { PlainRows } from './plain.ts';
import { MODULES } from './simd.generated.ts';
import { SimdRows } from './simd.ts';

const random = seededRandom(1);
const draw = (length) => Float64Array.from({ length }, () => 2 * random() - 1);

/** The same random rows in both kinds of storage. */
function twins(count, width) {
  const [values, response, offset] = [draw(count * width), draw(count), draw(count)];
  return [SimdRows.allocate(count, width), new PlainRows(count, width)].map((rows) => {
    for (let i = 0; i < count; i++)
      rows.values.set(values.subarray(i * width, (i + 1) * width), i * rows.stride);
    rows.response.set(response);
    rows.offset.set(offset);
    return rows;
  });
}

function expectAlike(both, length, compute) {
  const [got, want] = both.map((rows) => {
    const out = new Float64Array(length).fill(NaN);
    return compute(rows, out) ?? out;
  });
  expect(got.length).toBe(length);
  const size = want.reduce((most, value) => Math.max(most, Math.abs(value)), 1);
  expect(got.reduce((most, value, j) => Math.max(most, Math.abs(value - want[j])), 0)).toBeLessThan(
    1e-13 * size,
  );
}

// Every remainder of rows and columns, several chunks of rows, and rows wider than a block.
const SHAPES = [[0, 3], [1, 1], [2, 2], [3, 3], [4, 4], [5, 5], [7, 6], [121, 55], [16_387, 7], [9, 2_051]]; // prettier-ignore

describe.each(SHAPES)('SIMD equals the plain loops on %i × %i', (count, width) => {
  const both = twins(count, width);
  const w = draw(width).map((value) => value / Math.sqrt(width));
  const weights = draw(count).map((value) => Math.max(value, 0));

  test('in products', () => {
    const u = draw(count);
    expectAlike(both, count, (rows, out) => rows.multiply(w, out));
    expectAlike(both, width, (rows, out) => rows.multiplyTransposed(u, out));
  });

  test('in the gradient of each loss, and of one that it has no code for', () => {
    for (const loss of [...Object.values(LOSSES), { name: 'other', mean: Math.atan }]) {
      expectAlike(both, width, (rows, out) => rows.gradient(loss, w, out));
      expectAlike(both, width, (rows, out) => rows.gradient(loss, w, out, weights));
    }
  });

  test.each([1, 2, 5])('in the predictors and gradient of %i classes', (classes) => {
    const labelled = twins(count, width);
    const labels = Float64Array.from({ length: count }, () => Math.floor(random() * classes));
    for (const rows of labelled) rows.response.set(labels);
    const many = draw(classes * width);
    expectAlike(labelled, count * classes, (rows, out) => rows.multiplyMany(many, classes, out));
    expectAlike(labelled, many.length, (rows, out) => rows.softmaxGradient(many, classes, out));
    expectAlike(labelled, many.length, (rows, out) => rows.softmaxGradient(many, classes, out, weights));
  });

  test('in the Hessian on a working set', () => {
    for (const share of [0, 0.5, 1]) {
      const columns = Int32Array.from(w.keys()).filter(() => random() < share);
      const entries = (columns.length * (columns.length + 1)) / 2;
      expectAlike(both, entries, (rows) => rows.gram(weights, columns));
    }
  });
});

test.each(['poisson', 'logistic'])('the SIMD %s mean is right to rounding over the whole range', (name) => {
  const rows = SimdRows.allocate(1, 1);
  rows.values[0] = 1;
  const out = new Float64Array(1);
  const mean = (t) => (rows.gradient(LOSSES[name], Float64Array.of(t), out), out[0]);
  let worst = 0;
  for (let t = -708; t < 709.7; t += 0.0731)
    worst = Math.max(worst, Math.abs(mean(t) / LOSSES[name].mean(t) - 1));
  expect(worst).toBeLessThan(3 * Number.EPSILON);
  for (const t of [0, -1e3, 1e3, -1e300, 1e300, NaN]) expect(mean(t)).toBe(LOSSES[name].mean(t));
});

test('a row of weight 0 adds nothing even if its loss overflows', () => {
  for (const rows of twins(2, 1)) {
    [rows.values[0], rows.values[rows.stride]] = [1e6, 1];
    rows.offset.fill(0);
    rows.response.fill(0);
    const out = new Float64Array(1);
    rows.gradient(LOSSES.poisson, Float64Array.of(1), out, Float64Array.of(0, 1));
    expect(out[0]).toBeCloseTo(Math.E, 14);
  }
});

test('the softmax does not overflow, and skips a row of weight 0', () => {
  for (const rows of twins(2, 1)) {
    [rows.values[0], rows.values[rows.stride]] = [1e308, 2];
    rows.response.fill(2);
    const out = new Float64Array(3);
    rows.softmaxGradient(Float64Array.of(5e3, 5e3, -5e3), 3, out, Float64Array.of(0, 3));
    expect([...out]).toEqual([3, 3, -6]);
  }
});

test('classes too many for the workspace give the same gradient', () => {
  const both = twins(2, 2_051);
  for (const rows of both) rows.response.set([0, 129]);
  const w = draw(130 * 2_051);
  expectAlike(both, w.length, (rows, out) => rows.softmaxGradient(w, 130, out));
});

test('an overflow in one call leaves no trace in the next', () => {
  const both = twins(3, 3);
  both[0].gradient(LOSSES.poisson, Float64Array.of(NaN, Infinity, 1), new Float64Array(3));
  const w = draw(3);
  expectAlike(both, 3, (rows, out) => rows.gradient(LOSSES.poisson, w, out));
});

describe('memory', () => {
  afterEach(() => vi.restoreAllMocks());

  test('200 shards share a few memories, start at zero and do not overlap', () => {
    const shards = Array.from({ length: 200 }, () => allocateRows(50, 785));
    expect(new Set(shards.map(({ values }) => values.buffer)).size).toBeLessThan(5);
    const arrays = shards.flatMap(({ values, response, offset }) => [values, response, offset]);
    expect(arrays.every((array) => array[0] === 0 && array.at(-1) === 0)).toBe(true);
    arrays.forEach((array, i) => array.fill(i));
    expect(arrays.every((array, i) => array[0] === i && array.at(-1) === i)).toBe(true);
  });

  test('is freed with its shard', async () => {
    setFlagsFromString('--expose-gc');
    const buffer = new WeakRef(allocateRows(1_000_000, 50).values.buffer);
    await setImmediate();
    runInNewContext('gc')();
    expect(buffer.deref()).toBeUndefined();
  });

  test('that the engine refuses gives way to the plain loops', () => {
    vi.spyOn(WebAssembly, 'Memory').mockImplementation(function () {
      throw new RangeError('could not allocate memory');
    });
    expect(allocateRows(100_000, 50)).toBeInstanceOf(PlainRows);
  });

  test('an engine without SIMD gets the plain loops', async () => {
    expect(allocateRows(3, 3)).toBeInstanceOf(SimdRows);
    vi.resetModules();
    vi.spyOn(WebAssembly, 'Module').mockImplementation(function () {
      throw new WebAssembly.CompileError('invalid opcode');
    });
    expect((await import('./index.ts')).allocateRows(3, 3).constructor.name).toBe('PlainRows');
  });
});

test('each module is small enough to compile synchronously on a main thread', () => {
  for (const base64 of MODULES) expect(atob(base64).length).toBeLessThan(4_096);
});
