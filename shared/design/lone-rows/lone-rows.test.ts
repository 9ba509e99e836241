import fc from 'fast-check';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { expect, test } from 'vitest';
import { remapTable } from '#shared/data/remap.ts';
import { seededRandom } from '#shared/random.ts';
import { earlierSets, MOST_SETS, releasedRowsOf, withReleased } from '#shared/release/row-sets.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { modelOn } from '#shared/testing/runs.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { naming } from '#shared/testing/naming.ts';
import { loneRowsBefore } from './find.ts';
import { MOST_TOGETHER } from './leverage.ts';

/** By the singular value decomposition, which shares nothing with the check. */
function leveragesOf(columns: number[][]): number[] {
  const unit = columns.map((column) => column.map((value) => value / (Math.hypot(...column) || 1)));
  const { leftSingularVectors: u, diagonal } = new SingularValueDecomposition(new Matrix(unit).transpose(), {
    autoTranspose: true,
  });
  return u
    .to2DArray()
    .map((row) => row.reduce((sum, value, k) => sum + (diagonal[k] > 1e-7 ? value * value : 0), 0));
}

/** A term as a formula writes it, and as plain arithmetic on a row. */
const { term } = fc.letrec((tie) => ({
  column: fc.constantFrom('a', 'b', 'c').map((name) => [name, (row) => row[name]]),
  condition: fc
    .tuple(tie('term'), fc.constantFrom('>', '<=', '=='), fc.integer({ min: 0, max: 12 }))
    .map(([[text, at], sign, limit]) => [
      `(${text} ${sign} ${limit})`,
      (row) => Number({ '>': at(row) > limit, '<=': at(row) <= limit, '==': at(row) === limit }[sign]),
    ]),
  combined: fc
    .tuple(tie('term'), fc.constantFrom('+', '-', '*'), fc.constantFrom(1, 1000, 0.001), tie('term'))
    .map(([[left, first], sign, scale, [right, second]]) => [
      `(${left} ${sign} (${scale} * ${right}))`,
      (row) =>
        ({
          '+': first(row) + scale * second(row),
          '-': first(row) - scale * second(row),
          '*': first(row) * (scale * second(row)),
        })[sign],
    ]),
  applied: tie('term').map(([text, at]) => [`sqrt(abs(${text}))`, (row) => Math.sqrt(Math.abs(at(row)))]),
  term: fc.oneof({ maxDepth: 3 }, tie('column'), tie('condition'), tie('combined'), tie('applied')),
}));

test('no row that the released columns single out goes out unannounced', { tags: ['long'] }, async () => {
  let [lone, quiet] = [0, 0];
  const cases = fc.asyncProperty(
    fc.uniqueArray(term, { minLength: 1, maxLength: 4, selector: ([text]) => text }),
    fc.record({
      seed: fc.nat(),
      size: fc.integer({ min: 4, max: 60 }),
      hasLevels: fc.boolean(),
      hasWeights: fc.boolean(),
    }),
    async (terms, { seed, size, hasLevels, hasWeights }) => {
      const random = seededRandom(seed);
      const skewed = () => Math.floor(-3 * Math.log(random()));
      const sites = [0, 1, 2].map(() =>
        Array.from({ length: size }, () => ({
          y: random(),
          a: skewed(),
          b: Math.floor(10 * random()),
          c: Number(random() < 0.15),
          g: 'ppqqr'[skewed() % 5],
          w: 1 + skewed(),
        })),
      );
      const tables = sites.map((rows, k) =>
        tableOf(
          `site ${k}`,
          Object.fromEntries([...'yabcgw'].map((key) => [key, rows.map((row) => row[key])])),
        ),
      );
      const formula = [...terms.map(([text]) => `I(${text})`), ...(hasLevels ? ['g'] : [])].join(' + ');
      const options = {
        formula,
        loss: 'squared',
        weights: hasWeights ? 'w' : null,
        l2: 1,
        method: 'newton',
        minCount: 1,
      };
      const [told, hasSent] = [sites.map(() => []), sites.map(() => false)];
      await modelOn(tables, {
        ...options,
        observe(agent, event) {
          if (event.type === 'notice' && event.lines && !hasSent[agent]) told[agent].push(...event.lines);
          hasSent[agent] ||= event.type === 'sent' && event.kind === 'sum';
        },
        demands: () => ({ ownLevels: 'allow' }),
      });

      sites.forEach((rows, k) => {
        const levels = hasLevels ? [...'pqr'].map((level) => (row) => Number(row.g === level)) : [];
        const summed = [() => 1, (row) => row.y, ...terms.map(([, at]) => at), ...levels];
        const columns = [
          rows.map(() => 1),
          ...summed.map((at) => rows.map((row) => at(row) * (hasWeights ? row.w : 1))),
        ];
        const lines = leveragesOf(columns).flatMap((leverage, row) =>
          leverage > 0.901 ? tables[k].lines[row] : [],
        );
        const before =
          loneRowsBefore(tables[k], draftStudy({ target: 'y', ...options }, tables).study)?.lines ?? [];
        expect(told[k]).toEqual(expect.arrayContaining(lines));
        expect(before).toEqual(told[k]);
        lone += lines.length;
        quiet += Number(before.length === 0);
      });
    },
  );
  await fc.assert(cases, { seed: 1, numRuns: 150 });
  expect(Math.min(lone, quiet)).toBeGreaterThan(100);
});

function noise(rows, width, seed = 1) {
  const random = seededRandom(seed);
  const names = ['y', ...Array.from({ length: width }, (_, j) => `x${j}`)];
  return Object.fromEntries(names.map((name) => [name, Array.from({ length: rows }, random)]));
}
const before = (cells, options = {}, demands = {}, released = []) => {
  const table = tableOf('site', cells);
  return loneRowsBefore(
    table,
    draftStudy({ target: 'y', minCount: 3, ...options }, [table]).study,
    demands,
    released,
  );
};

test('of plain columns, the rows named are just those with a leverage over 0.9', () => {
  for (let seed = 0; seed < 20; seed++) {
    const cells = noise(14, 8, seed);
    const leverages = leveragesOf([cells.y.map(() => 1), ...Object.values(cells)]);
    expect(before(cells)?.lines ?? []).toEqual(
      leverages.flatMap((leverage, row) => (leverage > 0.9 ? row + 2 : [])),
    );
  }
});

test('a wide table is checked in blocks, and one with more columns than rows is told so once', () => {
  const cells = noise(700, MOST_TOGETHER + 50);
  expect(before(cells)).toBeUndefined();
  cells.x300 = cells.x300.map((_, row) => Number(row === 600));
  cells.x2 = cells.x1.map((value, row) => value + Number(row === 7) / 100);
  expect(before(cells).lines).toEqual([9, 602]);
  expect(before(noise(100, 400)).message).toMatch(naming('100 rows', 'too few'));
});

test('before Ready, a share or fold that may hold one row is told of', () => {
  expect(before(noise(40, 1), { holdout: 0.04 }).message).toContain('held out');
  expect(before(noise(19, 1), { crossValidation: { folds: 10 } }).message).toContain('in a fold');
  expect(before(noise(40, 1), { holdout: 0.2, crossValidation: { folds: 10 } })).toBeUndefined();
});

test('public rows and private studies are not checked, unless a site asks to stop', () => {
  expect(before(noise(3, 2), { minCount: 0 })).toBeUndefined();
  expect(before(noise(3, 2), { minCount: 0 }, { loneRows: 'stop' }).lines).toHaveLength(3);
  expect(
    before(noise(3, 2), { minCount: null, privacy: { epsilon: 1 } }, { loneRows: 'stop' }),
  ).toBeUndefined();
});

test('a file is known again after a new name, an edit and a row more, and another file is not', () => {
  const cells = noise(50, 4);
  const table = tableOf('site', cells);
  const released = [releasedRowsOf(table, [table.lines])];
  expect(earlierSets(remapTable(table, { columns: [{ from: 'x0', to: 'z' }] }), released)).toEqual([
    table.lines,
  ]);
  const longer = Object.fromEntries(Object.entries(cells).map(([name, values]) => [name, [...values, 0.5]]));
  longer.x1[3] = 0.25;
  expect(before(longer, {}, {}, released).lines).toEqual([52]);
  expect(before(noise(51, 4, 2), {}, {}, released)).toBeUndefined();
});

test('the memory keeps each set once, and the latest of a file', () => {
  const [table, other] = [1, 2].map((seed) => tableOf('site', noise(200, 2, seed)));
  let list = [releasedRowsOf(other, [other.lines])];
  for (let run = 0; run < 2 * (MOST_SETS + 5); run++)
    list = withReleased(list, releasedRowsOf(table, [table.lines.subarray(run >> 1)]));
  expect(earlierSets(table, list).map(({ length }) => length)).toEqual(
    Array.from({ length: MOST_SETS }, (_, k) => 200 - 4 - MOST_SETS + k),
  );
  expect(earlierSets(other, list)).toEqual([other.lines]);
});
