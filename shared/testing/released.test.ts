import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { contentOf, read } from '#shared/data/testing/files.ts';
import { predictionsCsv } from '#shared/model/predictions-csv.ts';
import { parseModel } from '#shared/model/parse.ts';
import { predict } from '#shared/model/predict.ts';
import { openStudy } from '#shared/study/saved.ts';

const textOf = (name, type = 'json') =>
  readFileSync(new URL(`released/${name}.${type}`, import.meta.url), 'utf8');
const tableIn = async (csv) => (await read(csv)).table;

// Some settings exclude each other, so it takes several studies to move every one off its default.
test.each(['validated', 'published', 'private', 'shared-noise'])('saved study 1, %s, opens whole', (kind) => {
  const text = textOf(`study-1-${kind}`);
  expect(openStudy(text, 'study.json')).toMatchObject(JSON.parse(text));
});

test.each(['formula', 'cox', 'multinomial'])('saved study 2, %s, opens whole', (kind) => {
  const text = textOf(`study-2-${kind}`);
  // The number is the file's: it says which readers may open it, and is no setting.
  const { format, ...settings } = JSON.parse(text);
  expect(format).toBe(2);
  expect(openStudy(text, 'study.json')).toMatchObject(settings);
});

test('model file 1 opens whole', () => {
  const text = textOf('model-1');
  expect(parseModel(text)).toMatchObject(JSON.parse(text));
});

describe.each(['formula', 'cox', 'multinomial', 'private'])('model file 2, %s,', (kind) => {
  const text = textOf(`model-2-${kind}`);

  test('opens whole', () => {
    expect(parseModel(text)).toMatchObject(JSON.parse(text));
  });

  // The rows include one beyond the knots and ranges, one with a missing cell and one with an unseen level.
  test('predicts what the release did', async () => {
    const model = parseModel(text);
    const csv = [...predictionsCsv(model, predict(model, await tableIn(textOf('rows-2', 'csv'))))].join('');
    const now = contentOf(await tableIn(csv));
    const released = contentOf(await tableIn(textOf(`predictions-2-${kind}`, 'csv')));
    // A note may be worded anew.
    delete released.note;
    expect(released.prediction).toHaveLength(6);
    const near = (cell) => (typeof cell === 'number' ? expect.closeTo(cell, 10) : cell);
    for (const name of Object.keys(released)) expect(now[name], name).toEqual(released[name].map(near));
  });
});
