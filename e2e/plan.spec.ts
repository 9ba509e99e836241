import { pooledFit } from '#shared/testing/pooled.ts';
import { cellsOf, csvOf, fileOf, skewedShards, textOf } from './support/data.ts';
import { expect } from './support/fixtures.ts';
import { LAN } from './support/launch.ts';
import { P2D2, scratchFile, test } from './support/programs.ts';
import {
  agree,
  button,
  createRoom,
  downloaded,
  enter,
  expectStatus,
  field,
  load,
  start,
  startAndHold,
  statusOf,
  unfold,
  untilStored,
} from './support/room.ts';
import { release } from './support/tap.ts';
import { expectUsable, PHONE } from './support/usable.ts';

async function type(page, label: string, text: string) {
  await field(page, label).clear();
  await field(page, label).pressSequentially(text);
}

test('a plan that is written in the page runs with one Ready each, and survives a drop-out', async ({
  server,
  tabs,
  launch,
}) => {
  const [[host, second, third], shards] = [await tabs(3), skewedShards(4)];
  // So that the adjusted model has one row fewer than the crude.
  const gap = shards[0].x.find((row) => row[3] > -1.5);
  gap[2] = NaN;
  const link = await createRoom(host, server.url);
  await load(host, fileOf('site.csv', textOf(cellsOf(shards[0]))));

  await field(host, 'Loss').selectOption('logistic');
  await unfold(host, 'Cohort');
  await button(host, 'Derive a column').click();
  await host.keyboard.type('square');
  await type(host, 'Expression 1', 'x22^2');
  await expect(field(host, 'Expression 1')).toHaveAccessibleDescription(/no column "x22"/);
  await type(host, 'Expression 1', 'x2^2');
  await button(host, 'Add a condition').click();
  await host.keyboard.type('x4 > -1.5');
  await unfold(host, 'Terms');
  await type(host, 'Formula', 'y ~ x1');
  await button(host, 'Copy analysis').click();
  await type(host, 'Name', 'adjusted');
  await unfold(host, 'Terms');
  await type(host, 'Formula', 'y ~ x1 + x3 + square');
  await button(host, 'Add Table 1').click();
  await field(host, 'By').selectOption('y');
  await unfold(host, 'For the whole plan');
  await field(host, 'Go on without a silent peer, unasked').check();

  await enter(second, link, csvOf(shards[1]));
  await enter(third, link, csvOf(shards[2]));
  const kept = shards[1].x.filter((row) => row[3] > -1.5).length;
  await expect(second.getByText(`x4 > -1.5 keeps ${kept} of your ${shards[1].y.length} rows`)).toBeVisible();
  await agree([second, third]);
  await start(host);
  await expectStatus([host, second], /in one of the analyses "model" and "adjusted"/);
  await button(host, 'Same rows').click();
  await untilStored(host, '"sameRows":true,"safeguards"');
  await host.reload();
  await button(host, 'adjusted').click();
  await unfold(host, 'Terms');
  await expect(field(host, 'Formula')).toHaveValue('y ~ x1 + x3 + square');

  // Outside a namespace, a headless peer would use this machine's real interfaces.
  const headless =
    LAN && launch([...P2D2, 'join', link, scratchFile('d.csv', csvOf(shards[3]).buffer), '--yes', '--json']);
  if (headless) await headless.says(/Derive: square = x2\^2[^]*Analysis "adjusted" \(keeps/);
  await agree([second, third], headless ? 4 : 3);
  await startAndHold(host, second, 'newton');
  await third.close();
  await expectStatus([host], 'Waiting for Site 3');
  await release(second);
  await button(host, 'Go on without Site 3').click();
  if (!headless) for (const page of [host, second]) await button(page, 'Ready').click();

  await expectStatus([host, second], 'Converged');
  for (const page of [host, second]) {
    await unfold(page, 'History');
    await expect(page.getByText(/Signed by (\d) of \1/)).toBeVisible();
  }
  const record = JSON.parse(await downloaded(host, 'Download record'));
  expect(JSON.parse(await downloaded(second, 'Download record'))).toEqual(record);
  if (headless) expect(JSON.parse((await headless.ended).stdout)).toEqual(record);
  const rows = (headless ? [0, 1, 3] : [0, 1])
    .flatMap((site) => shards[site].x.map((x, row) => ({ x, y: shards[site].y[row] })))
    .filter(({ x }) => x[3] > -1.5 && x !== gap);
  const terms = { model: ([x1]) => [x1], adjusted: ([x1, x2, x3]) => [x1, x3, x2 ** 2] };
  for (const [name, termsOf] of Object.entries(terms)) {
    const truth = pooledFit(
      rows.map(({ x }) => termsOf(x)),
      rows.map(({ y }) => y),
      { loss: 'logistic' },
    );
    const { intercept, coefficients } = record.results[name];
    expect([intercept, ...Object.values(coefficients)]).toEqual(
      [truth.intercept, ...truth.coefficients].map((value) => expect.closeTo(value, 5)),
    );
  }
  expect(record.results['Table 1'].rows.used).toBe(rows.length);
});

test('a lone visitor runs a whole paper, and its plan file opens again as it was saved', async ({
  server,
  tabs,
}) => {
  const [page] = await tabs(1, PHONE);
  await page.goto(server.url);
  await button(page, 'A whole paper').click();
  await expect(statusOf(page)).toContainText('Converged among 5 peers');
  const { results, flow } = JSON.parse(await downloaded(page, 'Download record'));
  expect([Object.keys(results), flow.length]).toEqual([['Table 1', 'crude', 'adjusted', 'under 65'], 3]);
  await expectUsable(page);

  const saved = await downloaded(page, 'Save plan');
  await field(page, 'Open a plan').setInputFiles(fileOf('plan.json', saved.replace('"where"', '"were"')));
  await expect(page.getByRole('alert')).toContainText('Did you mean "where"?');
  await button(page, 'Remove analysis').click();
  await field(page, 'Open a plan').setInputFiles(fileOf('plan.json', saved));
  await expect(field(page, 'By')).toHaveValue('Arm');
  expect(await downloaded(page, 'Save plan')).toBe(saved);
});

test('an analysis that fails costs the others nothing, and its remedy changes it alone', async ({
  server,
  tabs,
}) => {
  const [[host, guest], shards] = [await tabs(2), skewedShards(2)];
  const link = await createRoom(host, server.url);
  await load(host, csvOf(shards[0]));
  const analyses = ['x1', 'leak'].map((name) => ({ name, formula: `y ~ ${name}`, loss: 'logistic' }));
  const plan = { derive: { leak: 'y + 0.01 * x1' }, analyses };
  await field(host, 'Open a plan').setInputFiles(fileOf('plan.json', JSON.stringify(plan)));
  await enter(guest, link, csvOf(shards[1]));
  await agree([guest]);
  await start(host);
  await expectStatus([host, guest], 'an analysis failed');
  await host.getByRole('navigation', { name: 'Contents' }).getByRole('button', { name: 'leak' }).click();
  await button(host, 'L2 (ridge): 0.001').click();
  await expectStatus([guest], 'press Ready');
  await agree([guest]);
  await start(host);
  await expectStatus([host], 'Converged');
  const { results } = JSON.parse(await downloaded(host, 'Download record'));
  expect([results.x1.study.l2, results.leak.study.l2]).toEqual([0, 0.001]);
});
