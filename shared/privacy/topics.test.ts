import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { seededRandom } from '#shared/random.ts';
import { transcriptOn, type RunOptions } from '#shared/testing/runs.ts';
import { tableOf } from '#shared/testing/tables.ts';

const [, section] = readFileSync('docs/privacy.md', 'utf8').split(/^### Every message$/m);
const documented = [...section.split(/^#/m)[0].matchAll(/^\| (.+?) +\|/gm)].flatMap(([, cell]) =>
  cell.split('; '),
);

const random = seededRandom(1);
const column = (cell: (row: number) => string | number | null) =>
  Array.from({ length: 60 }, (_, i) => cell(i));
const shards = ['a', 'b', 'c'].map((name) =>
  tableOf(name, {
    y: column(() => Number(random() < 0.5)),
    time: column(random),
    x: column((i) => (i % 20 ? random() : null)),
    ward: column((i) => 'ab'[i % 2]),
    w: column(() => 1 + random()),
  }),
);

test.each<RunOptions>([
  {
    formula: 'ns(x, df = 2) + ward',
    weights: 'w',
    missing: 'mean',
    describe: true,
    holdout: 0.3,
    minCount: 3,
  },
  { method: 'newton', robust: true, siteIntercepts: true, heterogeneity: true },
  { target: 'time', event: 'y', method: 'pg-extra' },
  { loss: 'multinomial', method: 'newton', crossValidation: { folds: 2 } },
])('docs/privacy.md lists every topic that %j sends', async (options) => {
  const { messages } = await transcriptOn(shards, options);
  const topics = new Set(messages.flatMap(({ topic }) => topic.split(', with ')));
  expect(topics.size).toBeGreaterThan(7);
  expect([...topics].filter((topic) => !documented.includes(topic))).toEqual([]);
});
