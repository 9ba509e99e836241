import { naming } from '#shared/testing/naming.ts';
import { cellsOf, fileOf, filesOf, skewedShards, textOf } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import {
  agree,
  button,
  expectStatus,
  field,
  gather,
  modelsOf,
  reopen,
  start,
  statusOf,
  unfold,
} from './support/room.ts';

const UNUSUAL = [['icu', 'icu'], ['icu', 'icu', ...Array(9).fill('own')], ['burns']];

test('a run stops at rare rows, goes on after one click, and a site keeps a level of its own', async ({
  server,
  tabs,
}) => {
  const pages = await tabs(3);
  const [host, ...guests] = pages;
  const files = skewedShards(3).map((shard, site) => {
    const ward = (row) => UNUSUAL[site][row - 1] ?? 'ab'[row % 2];
    const cells = cellsOf(shard).map((cells, row) =>
      cells.concat(row === 0 ? ['ward', 'flag'] : [ward(row), Number(site === 0 && row < 4)]),
    );
    return fileOf('site.csv', textOf(cells));
  });
  await gather(pages, server.url, files);
  await reopen(guests[1], 'What you share');
  await unfold(guests[1], 'Your own limits');
  await field(guests[1], 'Ask for a higher minimum').fill('4');
  await start(host);
  await expectStatus(pages, naming('4 rows', '"ward"', '"flag"'));
  await button(host, 'Merge "burns" and "icu" of "ward", and leave out "flag"').click();
  await expectStatus(guests, 'press Ready');
  await agree(guests);
  await start(host);

  await expect(statusOf(guests[0])).toContainText('Your site alone holds "ward=own"');
  await expect(statusOf(host)).toContainText('The run failed');
  await expect(statusOf(host)).not.toContainText('ward');
  await field(guests[0], 'Allow lone rows, and levels that my site alone holds').check();
  await start(host);
  const [model] = await modelsOf(pages);
  expect(Object.keys(model.coefficients).slice(6)).toEqual(['ward=b', 'ward=burns or icu', 'ward=own']);
  expect([model.study.minCount, model.warnings]).toEqual([4, []]);
});

test('a host cannot start from the presenter view without reading that no count guards its rows', async ({
  server,
  tabs,
}) => {
  const pages = await tabs(3);
  const [host, ...guests] = pages;
  await gather(pages, server.url, filesOf(skewedShards(3)));
  await button(host, 'Presenter view').click();
  await expect(button(host, 'Start with 3 peers')).toBeEnabled();
  await button(host, 'Leave presenter view').click();

  await unfold(host, 'Advanced');
  await field(host, 'Minimum count').fill('0');
  await expectStatus(guests, 'press Ready');
  await agree(guests);
  await expect(button(host, 'Start')).toBeEnabled();
  await button(host, 'Presenter view').click();
  await expect(host.getByText('Your file has risks to confirm')).toBeVisible();
  await expect(button(host, 'Start with 3 peers')).toBeDisabled();
});
