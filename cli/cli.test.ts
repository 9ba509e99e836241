// The command line as a user runs it, and the API beside it.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { version } from '../package.json';
import { ensureTestedCommand } from '../scripts/setup.mjs';
import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { drawSample } from '#shared/testing/tables.ts';
import { fit, predict, readTable, reportHtml } from './api.ts';

const folder = mkdtempSync(join(tmpdir(), 'p2d2-'));
afterAll(() => rmSync(folder, { recursive: true }));
const at = (name: string) => join(folder, name);

const { x, y } = drawSample(1, 150, 3);
const csv = (from: number, to: number) =>
  ['x1,x2,x3,y', ...x.map((row, i) => [...row, y[i]]).slice(from, to)].join('\n');
writeFileSync(at('a.csv'), csv(0, 40));
writeFileSync(at('b.csv.gz'), gzipSync(csv(40, 150)));
writeFileSync(at('lacking.csv'), 'x1,x2,y\n1,2,0\n3,4,1');
const truth = pooledFit(x, y, { loss: 'logistic', l1: 0.03 });

const BUNDLE = ensureTestedCommand();

/** A word that starts with @ is a file in the test's folder. */
function p2d2(line: string, script = BUNDLE) {
  const args = line.split(' ').map((word) => (word.startsWith('@') ? at(word.slice(1)) : word));
  return spawnSync(process.execPath, [script, ...args], { encoding: 'utf8' });
}

test('fit gives the pooled model, a transcript and a study to reuse; predict uses the model', () => {
  const run = p2d2(
    'fit @a.csv @b.csv.gz --target y --l1 0.03 --json --transcript @t.jsonl --save-study @s.json',
  );
  const model = JSON.parse(run.stdout);
  expect([run.status, distanceFrom(truth, model) < 1e-6]).toEqual([0, true]);
  const messages = readFileSync(at('t.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(messages.filter(({ kind, from }) => kind === 'round' && from === 0)).toHaveLength(model.rounds);
  const fromSource = p2d2('fit @a.csv @b.csv.gz --study @s.json --json', 'scripts/p2d2.mjs');
  expect(JSON.parse(fromSource.stdout)).toEqual(model);

  writeFileSync(at('model.json'), run.stdout);
  const [, first] = p2d2('predict @model.json @a.csv').stdout.split('\n');
  const t = x[0].reduce((sum, value, j) => sum + value * truth.coefficients[j], truth.intercept);
  expect(Number(first.split(',')[1])).toBeCloseTo(1 / (1 + Math.exp(-t)), 6);
});

test('a saved codebook names the file that departs from it, with flags that give the pooled model', () => {
  const shifted = csv(40, 150).replace(/[01]$/gm, (label) => String(Number(label) + 1));
  writeFileSync(at('shifted.csv'), shifted);
  p2d2('fit @a.csv --target y --l1 0.03 --method newton --save-study @coded.json --with-codebook');
  const line = 'fit @a.csv @shifted.csv --study @coded.json --json';
  const refused = p2d2(line);
  expect(refused.stderr).toMatch(/shifted.csv: The target "y" has "2"[^]*shifted.csv seems to code/);
  expect(refused.status).toBe(2);
  const model = JSON.parse(p2d2(`${line} ${/\((--for .*)\)/.exec(refused.stderr)[1]}`).stdout);
  expect(distanceFrom(truth, model)).toBeLessThan(1e-6);
  expect(model.study).not.toHaveProperty('codebook');
});

test.each([
  ['fit @a.csv --target y --features x1,x22', 2, /no column "x22".*"x2"/],
  ['fit @a.csv @lacking.csv --target y', 2, /lacking\.csv has no column "x3"/],
  ['fit @nowhere.csv --target y', 2, /nowhere\.csv/],
  ['fit @a.csv --target y --l1 much', 2, /must be a number/],
  ['fit @a.csv --target y --report @a.csv', 2, /a\.csv/],
  [
    'fit @a.csv --target y --agents 3 --method p2d2-plain --max-rounds 3',
    1,
    /in 3 rounds\. Raise --max-rounds, or use the default/,
  ],
  [
    'fit @a.csv --target y --agents 3 --method newton --max-rounds 1',
    1,
    /in 1 Newton step\. Raise --max-rounds/,
  ],
  ['predict @a.csv @a.csv', 2, /not a p2d2 model/],
  ['join http://127.0.0.1/#/room/cut @a.csv --yes', 2, /not a whole invitation link/],
  ['serve --relay-only', 2, /needs --turn/],
])('%s exits with %d, and with no stack trace', (line, code, message) => {
  const { status, stderr } = p2d2(line);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(status).toBe(code);
});

test('a seed that a saved study overrules is remarked on', () => {
  const line = 'fit @a.csv --study @held.json';
  p2d2('fit @a.csv --target y --l1 0.03 --holdout 0.2 --seed 5 --save-study @held.json');
  expect(p2d2(`${line} --seed 2`).stderr).toMatch(/only the topology.*seed, 5/);
  expect(p2d2(line).stderr).not.toMatch(/seed/);
});

test('a mapping is warned of only if no file has its column', () => {
  const { stderr } = p2d2(
    'fit @a.csv @lacking.csv --target y --features x1 --l2 1 --rename x3=z --recode z:1=2 --recode x9:1=2',
  );
  expect(stderr).toMatch(/no column "x9" to rename or recode/);
});

test('predict names the scale of a computed target', () => {
  writeFileSync(at('exp.json'), p2d2('fit @a.csv --formula exp(x1)~x2 --json').stdout);
  expect(p2d2('predict @exp.json @a.csv').stderr).toContain('is of exp(x1), not of "x1"');
});

test('there is a version, and help with examples', () => {
  expect(p2d2('--version').stdout.trim()).toBe(version);
  for (const command of ['serve', 'fit', 'join', 'predict'])
    expect(p2d2(`${command} --help`).stdout).toMatch(new RegExp(`Examples:[^]*p2d2 ${command}`));
});

test('the API reads, fits and predicts', async () => {
  const tables = await Promise.all(
    ['a.csv', 'b.csv.gz'].map(async (name) => (await readTable(at(name))).table),
  );
  const model = await fit(tables, { target: 'y', l1: 0.03 });
  expect(distanceFrom(truth, model)).toBeLessThan(1e-6);
  expect(predict(model, tables[0]).values).toHaveLength(40);

  const reportOf = async (options) => reportHtml(await fit(tables, { target: 'y', l1: 0.03, ...options }));
  expect(reportHtml(model)).toContain(`Converged in ${model.rounds} rounds, with`);
  expect(await reportOf({ method: 'newton' })).toMatch(/Converged in \d Newton steps, with/);
  expect(await reportOf({ maxRounds: 5 })).toMatch(/in 5 rounds and \d Newton steps?, .*taken too long/);
});
