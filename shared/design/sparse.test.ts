import { expect, test } from 'vitest';
import { readTable } from '#shared/data/read.ts';
import { sparseOf } from '#shared/data/sparse.ts';
import { splitTable } from '#shared/data/table.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { Seal } from '#shared/masking/seal.ts';
import { withMemory } from '#shared/memory.ts';
import { predict } from '#shared/model/predict.ts';
import { allocateRows } from '#shared/optim/kernels/index.ts';
import { PlainRows } from '#shared/optim/kernels/plain.ts';
import { SparseRows } from '#shared/optim/kernels/sparse.ts';
import { seededRandom } from '#shared/random.ts';
import { bindShard } from '#shared/study/bind.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { rowHashes } from '#shared/study/same-rows.ts';
import { pooledFit } from '#shared/testing/pooled.ts';
import { modelOn } from '#shared/testing/runs.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { unknown } from 'valibot';
import { naming } from '#shared/testing/naming.ts';
import { ownEncodingOf } from './encoding.ts';
import { findLoneRows } from './lone-rows/find.ts';
import { localMoments } from './moments.ts';
import { sampleOf } from './sample.ts';
import { applyScaling } from './scaling.ts';

const random = seededRandom(4);
const draw = (length) => Float64Array.from({ length }, () => random() - 0.3);
const near = (values, digits = 9) => Array.from(values, (value) => expect.closeTo(value, digits));
const libsvm = async (text) => (await readTable(new File([text], 'rows.svm'))).table;
const linesOf = (x, y) =>
  x
    .map((row, i) => [y[i], ...row.flatMap((value, j) => (value ? `${j + 1}:${value}` : []))].join(' '))
    .join('\n');

test.each([
  [false, 37],
  [true, 37],
  [false, 1],
  [false, 0],
])('sparse rows, plain %s, of %i rows give the dense products, also once centred', (isPlain, count) => {
  const width = 9;
  const dense = new PlainRows(count, width);
  dense.values.set(
    draw(count * width).map((value, at) =>
      at % width === 8 ? 1 : at % width === 2 ? 2020 + value : at % width > 0 && value > 0.4 ? value : 0,
    ),
  );
  const columns = Array.from({ length: width }, (_, j) =>
    [...Array(count).keys()].filter((i) => dense.values[i * width + j]),
  );
  let cells = 0;
  const raw = SparseRows.allocate(
    count,
    Int32Array.from([0, ...columns.map(({ length }) => (cells += length))]),
    isPlain,
  );
  raw.byColumn.indices.set(columns.flat());
  raw.byColumn.values.set(columns.flatMap((rows, j) => rows.map((i) => dense.values[i * width + j])));
  const [response, offset, weights] = [
    draw(count).map(Math.round).map(Math.abs),
    draw(count),
    draw(count).map((value) => Math.max(0, value)),
  ];
  const scaling = {
    centres: draw(8).fill(2020, 2, 3),
    scales: draw(8).map((value) => 1 + value),
    responseCentre: 0,
  };
  const w = draw(2 * width);
  const productsOf = (rows) => {
    rows.response.set(response);
    rows.offset.set(offset);
    const into = (length, write) => ((out) => (write(out), [...out]))(new Float64Array(length));
    return [
      into(count, (out) => rows.multiply(w.subarray(0, width), out)),
      into(width, (out) => rows.multiplyTransposed(weights, out)),
      ...['logistic', 'poisson', 'negative-binomial'].map((name) =>
        into(width, (out) => rows.gradient(FAMILIES[name].loss, w.subarray(0, width), out, weights)),
      ),
      into(2 * count, (out) => rows.multiplyMany(w, 2, out)),
      into(2 * width, (out) => rows.softmaxGradient(w, 2, out, weights)),
      [...rows.gram(weights, Int32Array.of(5, 1, 8, 2))],
      [...localMoments(rows, weights.map(Math.sign)).spreads],
      [...rows.values],
    ].flat();
  };
  expect(productsOf(applyScaling(raw.index(), scaling))).toEqual(
    near(productsOf(applyScaling(dense, scaling))),
  );
});

const x = Array.from({ length: 600 }, () =>
  Array.from({ length: 300 }, (_, j) =>
    random() < (j < 3 ? 0.8 : 0.04) ? Number((1 + random()).toFixed(2)) : 0,
  ),
);
const y = x.map((row) => Number(random() < 1 / (1 + Math.exp(row[0] - row[1] + 2 * row[7]))));

test.each(['p2d2', 'newton'])(
  'a LIBSVM lasso stays sparse under %s, and is the pooled fit',
  async (method) => {
    const table = await libsvm(linesOf(x, y));
    const shards = splitTable(table, 3);
    const model = await modelOn(shards, { target: 'label', l1: 0.02, method, minCount: 3 });
    const truth = pooledFit(x, y, { loss: 'logistic', l1: 0.02 });
    expect(Object.values(model.coefficients)).toEqual(near(truth.coefficients, 5));
    const margin = x[5].reduce((sum, value, j) => sum + value * truth.coefficients[j], truth.intercept);
    expect(predict(model, table).values[5]).toBeCloseTo(1 / (1 + Math.exp(-margin)), 5);
    for (const { columns } of [table, ...shards]) expect(columns.slice(1).every(sparseOf)).toBe(true);
  },
);

test('a sparse column reads as any other, and has the same hashes and lone rows', async () => {
  const marked = x.map((row, i) =>
    row
      .with(299, Number(i === 17))
      .with(100, i < 9 ? 1 : 0)
      .with(101, i < 8 ? 1 : 0),
  );
  const sparse = await libsvm(linesOf(marked, y));
  const { study } = draftStudy({ target: 'label' }, [sparse]);
  const binding = bindShard(sparse, study);
  const sample = sampleOf(study, binding, ownEncodingOf(study, binding));
  expect(sample.fitted.rows).toBeInstanceOf(SparseRows);
  expect(findLoneRows(sparse, study, binding, sample).lines).toEqual([9, 18]);
  await expect(modelOn([sparse], { target: 'label', l1: 0.1, minCount: 3 })).rejects.toThrow(
    /stand apart in "300"/,
  );
  const hashes = rowHashes(binding);
  expect([...{ ...sparse.columns[8] }.values]).toEqual(marked.map((row) => row[7]));
  const full = { ...sparse, columns: sparse.columns.map((column) => ({ ...column })) };
  expect(rowHashes(bindShard(full, study))).toEqual(hashes);
});

test(
  'a category of many levels, in a product and beside a year, gives the errors of the dense fit',
  { tags: ['long'] },
  async () => {
    const rows = Array.from({ length: 3000 }, (_, i) => ({
      g: `g${i % 100}`,
      year: 2000 + Math.floor(20 * random()),
      z: random(),
    }));
    const cells = Object.fromEntries(['g', 'year', 'z'].map((name) => [name, rows.map((row) => row[name])]));
    const table = tableOf('rows', {
      ...cells,
      y: rows.map(({ year, z }, i) => 0.1 * year + z * (i % 100) + random()),
    });
    // Filling with the mean needs every cell, and no cell is missing.
    const [sparse, dense] = await Promise.all(
      ['drop', 'mean'].map((missing) =>
        modelOn(splitTable(table, 2), { formula: 'year + g * z', missing, method: 'newton', robust: true }),
      ),
    );
    for (const part of ['coefficients', 'standardErrors'])
      expect(Object.values(sparse[part])).toEqual(near(Object.values(dense[part]), 7));
  },
);

test('what would not fit in memory is refused in words, before any is taken', async () => {
  const table = await libsvm(
    Array.from({ length: 20_000 }, (_, i) => `${i % 2} ${1 + (i % 7)}:1 30000:${i % 3}`).join('\n'),
  );
  await expect(modelOn([table], { target: 'label', l1: 0.1, siteIntercepts: true })).rejects.toThrow(
    naming('20,000 rows', '30,001 terms', '4.8 GB'),
  );
  expect(() => allocateRows(1e6, 1e4)).toThrow(/80 GB/);
  expect(() => withMemory(1, 'Rows', () => new Float64Array(2 ** 50))).toThrow(
    /more than this peer could get/,
  );
});

test('the plan of a very wide table fits in a box', () => {
  const seal = new Seal('00'.repeat(16));
  const features = Array.from({ length: 50_000 }, (_, j) => ({ name: String(j + 1), type: 'numeric' }));
  const box = seal.close('plan', features);
  expect([box.length < 400_000, seal.open('plan', box, unknown())]).toEqual([true, features]);
});
