import { describe, expect, test } from 'vitest';
import { InputError } from '#shared/errors.ts';
import { parseModel } from '#shared/model/parse.ts';
import { predict } from '#shared/model/predict.ts';
import { seededRandom } from '#shared/random.ts';
import { modelOn, runOn } from '#shared/testing/runs.ts';
import { tableOf } from '#shared/testing/tables.ts';

/** Sites of random `age`, `dose` and `y`, with more columns given by each row's place among all rows. */
function sites(columns = {}, sizes = [20, 20, 20]) {
  const random = seededRandom(5);
  const makers = { age: () => 20 + 60 * random(), dose: random, y: () => 9 * random(), ...columns };
  let from = 0;
  return sizes.map((size, site) => {
    const places = Array.from({ length: size }, () => from++);
    const cells = Object.entries(makers).map(([name, make]) => [name, places.map(make)]);
    return tableOf(`site ${site + 1}`, Object.fromEntries(cells));
  });
}

const cellsOf = (tables, name) =>
  tables.flatMap(({ columns }) => [...columns.find((column) => column.name === name).values]);

/** What every peer sees of a run: on a star, each total travels to the leaves. */
async function watch(tables, options) {
  const sent = [];
  const observe = (from, { type, to, kind, topic, values }) =>
    type === 'sent' && sent.push({ from, to, kind, topic, values: values() });
  const ending = await modelOn(tables, { method: 'newton', topology: 'star', ...options, observe }).then(
    (model) => ({ model }),
    (error) => ({ error }),
  );
  const totals = (topic) =>
    sent
      .filter((line) => line.kind === 'total' && line.to === 1 && topic.test(line.topic))
      .map(({ values }) => values);
  return { ...ending, sent, totals };
}

/** From a total of moments over `terms` columns, the intercept, the response and the exposure. */
function momentsIn(total, terms) {
  const size = terms + 3;
  return { count: total[0], means: total.slice(1, 1 + size), spreads: total.slice(1 + size, 1 + 2 * size) };
}

/** The totals of a run at minimum 0, once the same run at 3 is seen to send nothing but counts. */
async function exposed(tables, options, words) {
  const { error, sent } = await watch(tables, { ...options, minCount: 3 });
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(words);
  const sums = sent.filter(({ kind }) => !['offer', 'agreed', 'abort'].includes(kind));
  expect(sums.length).toBeGreaterThan(0);
  for (const { kind, topic, values } of sums) {
    expect(`${kind} ${topic}`).toMatch(/^(sum|total) counts of rows/);
    expect(values.every(Number.isInteger)).toBe(true);
  }
  return (await watch(tables, { ...options, minCount: 0 })).totals;
}

describe('a row shows at minimum 0, and only counts are sent at 3:', () => {
  test('the only positive row', async () => {
    const tables = sites({ y: (i) => (i === 27 ? 564 : 200 + (i % 7)) });
    const totals = await exposed(tables, { positive: ['564'], l2: 1 }, /apart in "y"/);
    const { count, means, spreads } = momentsIn(totals(/^row counts/)[0], 2);
    // With no feature in the model, the gradient is minus that row, standardised, over the count.
    const [gradient] = totals(/^gradients/);
    ['age', 'dose'].forEach((name, j) =>
      expect(means[j] - gradient[j] * count * spreads[j]).toBeCloseTo(cellsOf(tables, name)[27], 5),
    );
  });

  test('the only event of a large level, under robust errors', async () => {
    // Ward b has 100 rows, and only row 7 of them is positive.
    const columns = { ward: (i) => (i % 3 === 1 ? 'b' : 'a'), y: (i) => Number(i === 7 || i % 6 === 0) };
    const tables = sites(columns, [100, 100, 100]);
    expect((await modelOn(tables, { method: 'newton', minCount: 3 })).warnings).toEqual([]);
    const totals = await exposed(tables, { robust: true }, /"ward" among the rows of one outcome/);
    const { means, spreads } = momentsIn(totals(/^row counts/)[0], 3);
    // The lower triangle over age, dose, ward and the intercept. Uncentring ward leaves the sums over its rows.
    const [meat] = totals(/^products of the rows/);
    const inWard = (withWard, withOne) => spreads[2] * meat[withWard] + means[2] * meat[withOne];
    ['age', 'dose'].forEach((name, j) => {
      const truth = (cellsOf(tables, name)[7] - means[j]) / spreads[j];
      expect(Math.abs(inWard(3 + j, 6 + j) / inWard(8, 9) - truth)).toBeLessThan(0.03);
    });
  });

  test('the only 1 of a flag', async () => {
    const tables = sites({ flag: (i) => Number(i === 27) });
    const totals = await exposed(tables, {}, /apart in "flag"/);
    const { count, means, spreads } = momentsIn(totals(/^row counts/)[0], 3);
    // The total ends with the lower triangle of the correlations of age, dose, flag and the intercept.
    const withFlag = totals(/^gradients and curvature/)
      .at(-1)
      .slice(-10)
      .slice(3, 6);
    ['age', 'dose'].forEach((name, j) =>
      expect(means[j] + (withFlag[j] / withFlag[2]) * count * spreads[2] * spreads[j]).toBeCloseTo(
        cellsOf(tables, name)[27],
        4,
      ),
    );
  });

  test('the only cell present, under the mean', async () => {
    const tables = sites({ lab: (i) => (i === 27 ? 7.31 : null) });
    const totals = await exposed(tables, { missing: 'mean', features: ['age', 'lab'] }, /apart in "lab"/);
    const [, sum, , present] = totals(/^means to fill/)[0];
    expect([sum, present]).toEqual([7.31, 1]);
  });

  test('the only held-out row', async () => {
    const tables = sites();
    const totals = await exposed(tables, { holdout: 1 / 60 }, /fewer than 3 rows are held out/);
    // Beside a run that holds nothing out, the difference is the row.
    const part = momentsIn(totals(/^row counts/)[0], 2);
    const all = momentsIn((await watch(tables, { minCount: 0 })).totals(/^row counts/)[0], 2);
    const [age, dose, , y] = all.means.map((mean, j) => mean * all.count - part.means[j] * part.count);
    const row = cellsOf(tables, 'age').findIndex((value) => Math.abs(value - age) < 1e-9);
    expect(dose).toBeCloseTo(cellsOf(tables, 'dose')[row], 9);
    expect(y).toBeCloseTo(cellsOf(tables, 'y')[row], 9);
    // Its outcome is in the scores of the one run.
    expect(totals(/^scores/)[0].some((value) => Math.abs(value + part.means[3] - y) < 1e-9)).toBe(true);
  });

  test('a level of three rows, under cross-validation', async () => {
    const rare = [0, 15, 26];
    // So few rows that each fold sums its own Hessian.
    const tables = sites({ ward: (i) => (rare.includes(i) ? 'b' : 'a'), y: (i) => i % 9 }, [13, 13, 13]);
    expect((await modelOn(tables, { method: 'newton', minCount: 3 })).warnings).toEqual([]);
    const totals = await exposed(tables, { crossValidation: { folds: 3 } }, /"ward" within a fold/);
    const all = momentsIn(totals(/^row counts/)[0], 3);
    const outside = [0, 1, 2].map((fold) => momentsIn(totals(/of the folds/)[0].slice(13 * fold), 3));
    // Each fit's first total has 8 numbers, then its Hessian. Three fits on all rows go ahead, then three a fold.
    const [first] = totals(/^gradients and curvature of the folds/);
    // Σ age × ward, in standard units: an entry travels as a multiple of its columns' root mean squares.
    const product = (fit, { count, means, spreads }) =>
      count * first[54 * fit + 8 + 3] * Math.hypot(means[0], spreads[0]) * Math.hypot(means[2], spreads[2]);
    const whole = product(0, { count: 39, means: [0, 0, 0], spreads: [1, 1, 1] });
    const found = outside.map((rest, fold) => {
      const [inFold, ages] = [whole - product(1 + fold, rest), -rest.count * rest.means[0]];
      return all.means[0] + all.spreads[0] * (inFold * all.spreads[2] + all.means[2] * ages);
    });
    const digits = (ages) => ages.map((age) => age.toFixed(5)).sort();
    expect(digits(found)).toEqual(digits(rare.map((row) => cellsOf(tables, 'age')[row])));
  });
});

const NEWTON = { method: 'newton', l2: 0.1 };
const refusal = (tables, options) =>
  modelOn(tables, { ...NEWTON, minCount: 3, ...options }).then(
    () => undefined,
    (error) => error,
  );

test('the verdict on a column is that of the pooled rows, however they are dealt', async () => {
  const random = seededRandom(11);
  const pick = (items) => items[Math.floor(random() * items.length)];
  for (const sizes of [
    [9, 9, 9],
    [1, 20, 2],
    [1, 1, 2, 1, 2, 1, 1],
    [2, 2, 12],
    [4, 4],
  ]) {
    const rows = sizes.reduce((sum, size) => sum + size);
    const columns = Array.from({ length: 40 }, () => {
      const cells = new Array(rows).fill(pick([0, 1, 2, -7.25, 1e9]));
      // Runs of other values can fill a small site, which is then constant by itself.
      const [from, length] = [pick([0, 1, rows - 4]), pick([0, 1, 2, 3, 4])];
      return cells.map((usual, i) => (i >= from && i < from + length ? pick([0, 1, 2, 0.5]) : usual));
    });
    const isRare = (cells) => {
      const off = rows - Math.max(...cells.map((value) => cells.filter((other) => other === value).length));
      return off > 0 && off < 3;
    };
    const makers = Object.fromEntries(columns.map((cells, j) => [`c${j}`, (i) => cells[i]]));
    const { remedies } = await refusal(sites(makers, sizes), {});
    expect(remedies[0].columns).toEqual(columns.flatMap((cells, j) => (isRare(cells) ? `c${j}` : [])));
  }
});

test.each([
  ['a first level', { ward: (i) => (i === 5 ? 'a' : 'bc'[i % 2]) }, {}, '"ward"'],
  ['a numeric target', { y: (i) => (i === 5 ? 3 : 8) }, {}, '"y"'],
  [
    'an exposure',
    { t: (i) => (i === 5 ? 3 : 8), y: (i) => i % 4 },
    { loss: 'poisson', exposure: 't' },
    '"t"',
  ],
  ['a 1 among gaps and 0s', { f: (i) => (i % 2 ? null : Number(i === 4)) }, { missing: 'mean' }, '"f"'],
  [
    'a level’s only count above 0, under robust errors',
    { ward: (i) => 'ab'[i % 2], y: (i) => (i % 2 ? Number(i === 5) : i % 3) },
    { loss: 'poisson', robust: true, l2: 0 },
    '"ward" among the rows of one outcome',
  ],
  ['a held-out class', { y: (i) => Number(i % 10 === 0) }, { holdout: 0.2 }, '"y" among the held-out'],
])('%s is counted too', async (_, columns, options, words) => {
  expect((await refusal(sites(columns), options)).message).toContain(`apart in ${words}`);
});

test('a constant column with one gap is harmless', async () => {
  expect(await refusal(sites({ f: (i) => (i === 4 ? null : 2) }), { missing: 'mean' })).toBeUndefined();
});

test('the totals of the counts are the same whichever value a lone row has', async () => {
  const seen = async (odd) => {
    const { totals } = await watch(sites({ f: (i) => (i === 40 ? odd : 2) }, [20, 20, 1]), { minCount: 3 });
    // Of the votes, whose sizes are random, the signs.
    return totals(/^counts/).map((total) => total.map((x) => (Math.abs(x) > 2 ** 24 ? Math.sign(x) : x)));
  };
  expect(await seen(564)).toEqual(await seen(-0.125));
});

test('the bins for knots show only the power of ten of a lone value', async () => {
  const seen = async (odd) => {
    const tables = sites({ age: (i) => (i === 27 ? odd : 20 + i) });
    const { totals } = await watch(tables, { minCount: 3, formula: 'ns(age, df = 2)' });
    return totals(/^counts in bins/);
  };
  expect(await seen(564)).toEqual(await seen(101));
  expect(await seen(564)).not.toEqual(await seen(1_564));
});

test('without a minimum the model warns, and the largest that a peer asks for applies', async () => {
  const tables = sites({ flag: (i) => Number(i % 20 === 0 || i === 1) });
  const asking = (minCount) => ({ demands: (agent) => (agent === 2 ? { minCount } : { minCount: 2 }) });
  expect((await refusal(tables, { minCount: 0, ...asking(5) })).message).toMatch(/is 5, which a peer asked/);
  expect((await modelOn(tables, { ...NEWTON, ...asking(4) })).study.minCount).toBe(4);

  const pair = sites({ flag: (i) => Number(i < 2) });
  for (const minCount of [undefined, 2])
    expect((await modelOn(pair, { ...NEWTON, minCount })).warnings).toEqual([
      expect.stringContaining('"flag"'),
    ]);
  expect((await modelOn(pair, { ...NEWTON, minCount: 0 })).warnings).toEqual([]);
});

test('the merge that a refusal offers gives the model of recoded files, and predicts for the old levels', async () => {
  const ward = (i) => (i === 5 ? 'rare' : i % 10 === 0 ? 'small' : 'ab'[i % 2]);
  const tables = sites({ ward });
  const { merges } = (await refusal(tables, {})).remedies.find(({ setting }) => setting === 'merge');
  expect(merges).toEqual([{ column: 'ward', levels: ['rare', 'small'] }]);

  const model = parseModel(JSON.stringify(await modelOn(tables, { ...NEWTON, minCount: 3, merge: merges })));
  const recoded = sites({ ward: (i) => (ward(i).length > 1 ? 'rare or small' : ward(i)) });
  const truth = await modelOn(recoded, NEWTON);
  expect([model.format, model.coefficients]).toEqual([2, truth.coefficients]);
  expect(predict(model, tables[0])).toEqual(predict(truth, recoded[0]));
});

test('a site that alone holds a level stops before its sums leave, or is told', async () => {
  const tables = sites({ ward: (i) => (i >= 50 ? 'own' : 'ab'[i % 2]) });
  const { error, sent } = await watch(tables, { minCount: 3 });
  expect(error.message).toContain('Your site alone holds "ward=own"');
  expect(sent.filter(({ from, topic }) => from === 2 && /means/.test(topic))).toEqual([]);

  const told = [];
  const observe = (agent, { message }) => message?.includes('alone holds') && told.push(agent);
  await runOn(tables, { ...NEWTON, minCount: 3, demands: () => ({ ownLevels: 'allow' }), observe });
  expect(told).toEqual([2]);
});

test('no bin of the ROC curve shows the outcomes of fewer rows than the minimum', async () => {
  const random = seededRandom(2);
  const tables = sites({ dose: (i) => (i % 2) + 2 * random(), y: (i) => i % 2 }, [200, 200, 200]);
  const [exact, merged] = await Promise.all(
    [0, 5].map((minCount) => watch(tables, { holdout: 0.3, minCount })),
  );
  const smallest = ({ totals }) => {
    // The bins follow the five sums of the fitted rows and the five of the held-out ones.
    const bins = totals(/^scores/)[0].slice(10, 10 + 4_096);
    return Math.min(...bins.slice(0, 2_048).map((count, bin) => count + bins[2_048 + bin] || Infinity));
  };
  expect([smallest(exact), smallest(merged)]).toEqual([1, 5]);
  expect(Math.abs(merged.model.holdout.roc.auc - exact.model.holdout.roc.auc)).toBeLessThan(0.01);
});
