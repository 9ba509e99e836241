import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseModel } from '#shared/model/parse.ts';
import { openStudy } from '#shared/study/saved.ts';

const textOf = (name) => readFileSync(new URL(`released/${name}.json`, import.meta.url), 'utf8');

// Some settings exclude each other, so it takes three studies to move every one off its default.
test.each(['validated', 'published', 'private'])('saved study 1, %s, opens whole', (kind) => {
  const text = textOf(`study-1-${kind}`);
  expect(openStudy(text, 'study.json')).toMatchObject(JSON.parse(text));
});

test('model file 1 opens whole', () => {
  const text = textOf('model-1');
  expect(parseModel(text)).toMatchObject(JSON.parse(text));
});
