import type { Page } from '@playwright/test';
import { verify } from '#cli/api.ts';
import { expectPooled, filesOf, skewedShards } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import {
  agree,
  button,
  createRoom,
  downloaded,
  enter,
  expectStatus,
  field,
  gather,
  load,
  modelsOf,
  setStudy,
  start,
  unfold,
  untilStored,
} from './support/room.ts';

const textFile = (name: string, text: string) => ({
  name,
  mimeType: 'text/plain',
  buffer: Buffer.from(text),
});

async function visit(closed: Page, address: string) {
  const page = await closed.context().newPage();
  await page.goto(address);
  return page;
}

async function rename(page: Page, name: string) {
  await field(page, 'Your name in this room').fill(name);
  await field(page, 'Your name in this room').blur();
}

test('a coordinator with no rows is away at the start, and gets the record on a server that has forgotten the room', async ({
  server,
  serve,
  tabs,
}) => {
  const [[host, east, west], shards] = [await tabs(3), skewedShards(2)];
  const files = filesOf(shards);
  const link = await createRoom(host, server.url);
  await button(host, 'Coordinate without rows').click();
  await field(host, 'File of columns').setInputFiles(
    textFile('headers.csv', files[0].buffer.toString().split('\n')[0]),
  );
  await expect(host.getByText('Nothing says what')).toBeVisible();
  await button(host, 'Ask the sites for their columns').click();
  await enter(east, link, files[0]);
  await button(east, 'Tell the coordinator').click();
  await expect(host.getByText('Told by Site 2')).toBeVisible();
  await button(host, 'Use what they told').click();
  // This site has one outcome only.
  await expect(host.getByText('Nothing says what 1 column holds')).toBeVisible();
  await unfold(host, 'Types of the columns');
  await field(host, 'Type of y').selectOption('binary');
  await expect(field(host, 'Loss')).toHaveValue('logistic');
  await setStudy(host);
  await expectStatus([east], 'Waiting for a second site');
  await untilStored(east, 'A model of y');
  await east.close();

  await enter(west, link, files[1]);
  await unfold(host, 'Start later');
  await expect(field(host, 'Wait for Site 3')).toBeChecked();
  await button(host, 'Start when everyone is ready').click();
  await expectStatus([host], 'begins by itself');
  await expect(west.getByText('You would run with Site 2.')).toBeVisible();
  await button(west, 'Ready').click();
  await expectStatus([host], 'Waiting for Site 2.');
  await untilStored(host, '"invited":["');
  await host.close();

  const back = await visit(east, link);
  await expect(back.getByText('You would run with Site 3.')).toBeVisible();
  await button(back, 'Ready').click();
  const [model] = await modelsOf([back, west]);
  expectPooled([model], shards);
  await unfold(west, 'History');
  await expect(west.getByText('Signed by 2 of 2')).toBeVisible();
  await back.close();
  await server.close();
  await serve({ port: Number(new URL(server.url).port) });

  const coordinator = await visit(host, link);
  expect(await modelsOf([coordinator], 2)).toEqual([model]);
  await unfold(coordinator, 'History');
  expect(await verify(JSON.parse(await downloaded(coordinator, 'Record of run 1')))).toMatchObject({
    isIntact: true,
  });
});

test('a site knows its partner in a later room and on another device, and tells a namesake from it', async ({
  server,
  tabs,
}) => {
  const [[host, partner, laptop, stranger], files] = [await tabs(4), filesOf(skewedShards(2))];
  await gather([host, partner], server.url, files);
  await rename(partner, 'North');
  await unfold(host, 'Your own limits');
  await field(host, 'Run only with verified partners').check();
  await expectStatus([host], 'you have not verified North');
  await unfold(host, 'Verify your partners');
  await field(host, 'North is verified').check();
  await start(host);
  await modelsOf([host, partner]);

  await partner.goto(server.url);
  await unfold(partner, 'This site');
  expect(await downloaded(partner, 'Download the log of releases')).toMatch(
    /Partners: "Site 1".*salted hash.*Finished/s,
  );
  await laptop.goto(server.url);
  await unfold(laptop, 'This site');
  await field(laptop, 'Load an identity').setInputFiles(
    textFile('identity.json', await downloaded(partner, 'Save identity')),
  );
  await expect(laptop.getByText('North. Your fingerprint')).toBeVisible();

  const link = await createRoom(host, server.url);
  await load(host, files[0]);
  await enter(stranger, link, files[1]);
  await rename(stranger, 'North');
  await expect(host.getByText(/“North”.*another key/)).toBeVisible();
  await expectStatus([host], 'you have not verified North');
  await stranger.close();
  await laptop.goto(link);
  await load(laptop, files[1]);
  await agree([laptop]);
  await expect(host.getByText('1 of 1 verified')).toBeVisible();
  await expectStatus([host], 'Everyone is ready');
});
