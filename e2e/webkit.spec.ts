import { readFileSync } from 'node:fs';
import { expect } from './support/fixtures.ts';
import { installPairedRtc } from './support/paired-rtc.ts';
import { test } from './support/webkit.ts';

const MODEL = readFileSync(new URL('../shared/testing/released/model-1.json', import.meta.url), 'utf8');

test('WebKit runs "Try it now", and keeps the file in a private session', async ({ server, webkit }) => {
  await webkit.open(server.url);
  await webkit.shows(/One model from everyone’s rows/);
  await webkit.evaluate(installPairedRtc);
  await webkit.press('Try it now');
  await webkit.shows(/Converged among 5 peers/);
  const text = await webkit.evaluate(() => document.body.innerText);
  expect(Number(/With the others\s+(\d+)%/i.exec(text)?.[1]), text).toBeGreaterThan(85);
  expect(text).not.toMatch(/browser’s storage/);

  await webkit.open(server.url);
  await webkit.evaluate(installPairedRtc);
  await webkit.press('Create room');
  await webkit.drop('Data file', 'mine.csv', 'dose,y\n1,0\n2,1\n3,0\n4,1\n5,1\n');
  await webkit.shows(/mine\.csv[^]*5 rows/);
  const room = await webkit.evaluate(() => location.hash);
  const storedFiles = async () => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const entries = (await done(indexedDB.open('p2d2'))).transaction('entries').objectStore('entries');
    return (await done(entries.getAll())).map(({ value }) => value.source?.file.name);
  };
  await expect.poll(() => webkit.evaluate(storedFiles)).toContain('mine.csv');
  await webkit.open(server.url);
  await webkit.evaluate(installPairedRtc);
  await webkit.evaluate((hash) => (location.hash = hash), room);
  await webkit.shows(/mine\.csv[^]*5 rows/);
});

test('WebKit races in the Lab, and scores a file', async ({ server, webkit }) => {
  await webkit.open(`${server.url}#/lab?data=cars&agents=4&l2=0.5&methods=nids`);
  await webkit.press('Play');
  await webkit.shows(/Finished after/);
  await webkit.shows(/NIDS\s[\d\s.e-]+converged/);

  await webkit.press('Score a file');
  await webkit.drop('Model file', 'model.json', MODEL);
  await webkit.shows(/model\.json/);
  await webkit.drop('Data file', 'new.csv', 'age,dose,ward\n0.1,2,north\n0.2,1,west\n');
  await webkit.shows(/Scored 2 of 2 rows/);
  const { intercept, coefficients } = JSON.parse(MODEL);
  const t = intercept + 0.1 * coefficients.age + 2 * coefficients.dose + coefficients['ward=north'];
  const shown = await webkit.evaluate(
    () => document.querySelector('[aria-label="Table of predictions"] td').textContent,
  );
  expect(Number(shown)).toBeCloseTo(1 / (1 + Math.exp(-t)), 3);
});
