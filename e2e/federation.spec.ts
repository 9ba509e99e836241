import { expectPooled, filesOf, skewedShards } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import {
  agree,
  button,
  expectStatus,
  field,
  gather,
  modelsOf,
  start,
  startAndHold,
  unfold,
} from './support/room.ts';
import { release } from './support/tap.ts';

for (const [count, Topology] of [
  [2, 'automatic'],
  [4, 'star'],
  [8, 'ring'],
] as const) {
  test(`${count} tabs with unequal, label-skewed shards reach the pooled model`, async ({ server, tabs }) => {
    const [pages, shards] = [await tabs(count), skewedShards(count)];
    await gather(pages, server.url, filesOf(shards), { advanced: { Topology } });
    await start(pages[0]);
    expectPooled(await modelsOf(pages), shards);
  });
}

for (const Method of ['p2d2-plain', 'pg-extra']) {
  test(`${Method} runs between real tabs`, async ({ server, tabs }) => {
    const [pages, shards] = [await tabs(3), skewedShards(3, 5, 'squared')];
    await gather(pages, server.url, filesOf(shards), { loss: 'squared', l1: 0.1, advanced: { Method } });
    await start(pages[0]);
    const models = await modelsOf(pages);
    expect(models[0].study.method).toBe(Method);
    expectPooled(models, shards, { loss: 'squared', l1: 0.1 });
  });
}

test('a run finishes after the server is stopped in its middle', async ({ server, tabs }) => {
  const [pages, shards] = [await tabs(3), skewedShards(3)];
  await gather(pages, server.url, filesOf(shards));
  await startAndHold(pages[0], pages[1]);
  await server.close();
  for (const page of pages) await expect(page.getByText('Server away')).toBeVisible();
  await release(pages[1]);
  expectPooled(await modelsOf(pages), shards);
});

test('a changed study needs Ready again, and runs on the files that are loaded', async ({ server, tabs }) => {
  const [pages, shards] = [await tabs(3), skewedShards(3)];
  const [host, ...guests] = pages;
  await gather(pages, server.url, filesOf(shards));
  await start(host);
  await modelsOf(pages);
  await unfold(host, 'Links');
  await expect(
    host.getByRole('row', { name: /Site 1 and Site 2 0\.333 direct, .* ms round trip/ }),
  ).toBeVisible();

  await field(host, 'L1 penalty').fill('0.1');
  await expectStatus(guests, 'press Ready');
  await expect(button(host, 'Start')).toBeDisabled();
  await agree(guests);
  await start(host);
  expectPooled(await modelsOf(pages), shards, { loss: 'logistic', l1: 0.1 });
});

test('any peer can pause, and only the host can stop', async ({ server, tabs }) => {
  const [pages, shards] = [await tabs(3), skewedShards(3)];
  const [host, guest] = pages;
  await gather(pages, server.url, filesOf(shards));
  await startAndHold(host, guest);
  await button(guest, 'Pause').click();
  await release(guest);
  await expectStatus(pages, 'Paused by Site 2');
  await expect(button(guest, 'Stop')).toHaveCount(0);
  await button(host, 'Stop').click();
  await expectStatus(pages, 'The host stopped the run');

  await startAndHold(host, guest);
  await button(host, 'Pause').click();
  await release(guest);
  await expectStatus(pages, 'Paused by Site 1');
  await button(host, 'Resume').click();
  expectPooled(await modelsOf(pages), shards);
});
