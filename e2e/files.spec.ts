import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import writeExcelFile from 'write-excel-file/node';
import { cellsOf, csvOf, expectPooled, fileOf, filesOf, skewedShards, textOf } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import {
  agree,
  button,
  createRoom,
  enter,
  expectStatus,
  field,
  gather,
  load,
  modelsOf,
  setStudy,
  start,
  unfold,
} from './support/room.ts';

test('xlsx, decimal commas, UTF-16 and shuffled columns give the pooled model @journey', async ({
  server,
  tabs,
}) => {
  const [pages, shards] = [await tabs(4), skewedShards(4)];
  const [first, second, third, fourth] = shards.map(cellsOf);
  const files = [
    fileOf('a.xlsx', await writeExcelFile(first).toBuffer()),
    fileOf('b.csv', textOf(second, ';').replaceAll('.', ',')),
    fileOf('c.txt', Buffer.from(`\ufeff${textOf(third, '\t').replaceAll('\n', '\r\n')}`, 'utf16le')),
    fileOf('d.csv', textOf(fourth.map((row) => [3, 6, 0, 5, 2, 1, 4].map((column) => row[column])))),
  ];
  await gather(pages, server.url, files);
  await start(pages[0]);
  expectPooled(await modelsOf(pages), shards);
});

test('each bad file gets a message that names the cause, and quotes no cell to others', async ({
  server,
  tabs,
}) => {
  const [[host, guest], shards] = [await tabs(2), skewedShards(2)];
  const link = await createRoom(host, server.url);
  await load(host, csvOf(shards[0]));
  await setStudy(host);
  await enter(guest, link, csvOf(shards[1]));

  const cells = cellsOf(shards[1]);
  const withCell = (row, column, value) => cells.with(row, cells[row].with(column, value));
  for (const [name, bad, message] of [
    ['no-target.csv', cells.map((row) => row.slice(0, -1)), /no-target\.csv has no column "y"/],
    ['lacks.csv', cells.map((row) => row.slice(1)), /lacks\.csv has no column "x1"/],
    ['word.csv', withCell(5, 1, 'Smith'), /word\.csv.*6.*"x2".*Smith/],
    ['empty.csv', cells.map((row, i) => (i ? row.with(2, 'NA') : row)), /no usable rows.*"x3"/],
    ['three.csv', withCell(1, 6, 7).with(2, cells[2].with(6, 0)), /"y".*3 values/],
  ]) {
    await load(guest, fileOf(name, textOf(bad)));
    await expect(guest.getByRole('alert')).toContainText(message);
    await expect(button(guest, 'Ready')).toBeDisabled();
    await expect(host.getByRole('listitem').filter({ hasText: 'Site 2' })).toContainText(
      message.source.includes('has no column') ? 'file does not fit' : 'reading the study',
    );
    await expect(host.locator('main')).not.toContainText('Smith');
  }

  await load(guest, csvOf(shards[1]));
  await field(guest, 'Data file').setInputFiles(fileOf('ragged.csv', textOf(cells.with(9, [1, 2]))));
  await expect(guest.getByRole('alert')).toContainText(/ragged\.csv.*10.*still holds site\.csv/s);
  await agree([guest]);
  await start(host);
  expectPooled(await modelsOf([host, guest]), shards);
});

test('a remedy is a button: a reading option for any peer, a study setting for the host', async ({
  server,
  tabs,
}) => {
  const [[host, guest], shards] = [await tabs(2), skewedShards(2)];
  const [own, other] = shards.map(cellsOf);
  const graded = own.map((row, i) => row.with(1, i === 0 ? row[1] : i === 5 ? 'other' : i % 3));
  const link = await createRoom(host, server.url);
  await load(host, fileOf('graded.csv', textOf(graded)));
  await setStudy(host);
  await enter(guest, link, fileOf('word.csv', textOf(other.with(5, other[5].with(1, 'refused')))));

  await expect(guest.getByRole('alert')).toContainText('"refused" is not a number');
  await expect(guest.getByRole('alert').getByRole('button')).toHaveCount(1);
  await expect(guest.locator('main')).not.toContainText('--');
  await guest.getByRole('button', { name: 'Missing-value codes: add “refused”' }).click();
  await expect(guest.getByText(`keeps ${other.length - 2} of your ${other.length - 1} rows`)).toBeVisible();

  await host.getByRole('alert').getByRole('button', { name: 'treat “x2” as categories' }).click();
  await expect(host.getByText(`keeps ${own.length - 1} of your ${own.length - 1} rows`)).toBeVisible();

  await field(guest, 'Data file').setInputFiles(fileOf('ragged.csv', textOf(other.with(9, [1, 2]))));
  await button(guest, 'Start afresh').click();
  await expect(guest.getByRole('alert').first()).toContainText('See “Separator” under “How it is read”');
  await unfold(guest, 'How it is read');
  await field(guest, 'Lines to skip').fill('10');
  await field(guest, 'Lines to skip').blur();
  await expect(guest.getByText(`${other.length - 10} rows ×`)).toBeVisible();
});

test('gzip members are all read, hidden rows can be skipped, and a changed file is asked for again', async ({
  server,
  tabs,
}, info) => {
  const [[page], cells] = [await tabs(1), cellsOf(skewedShards(2)[0])];
  const rows = (count: number) => page.getByText(`${count} rows ×`);
  await createRoom(page, server.url);
  const members = cells.map((row) => gzipSync(`${row.join()}\n`));
  await load(page, fileOf('a.csv.gz', Buffer.concat(members)));
  await expect(rows(cells.length - 1)).toBeVisible();

  const parts = unzipSync(await writeExcelFile(cells).toBuffer());
  const sheet = 'xl/worksheets/sheet1.xml';
  parts[sheet] = strToU8(strFromU8(parts[sheet]).replace(/<row r="[345]"/g, '$& hidden="1"'));
  const path = info.outputPath('b.xlsx');
  writeFileSync(path, zipSync(parts));
  await field(page, 'Data file').setInputFiles(path);
  await expect(page.getByText('3 hidden or filtered rows')).toBeVisible();
  await page.getByRole('button', { name: 'Hidden rows: skip' }).click();
  await expect(rows(cells.length - 4)).toBeVisible();

  writeFileSync(path, zipSync(parts, { level: 0 }));
  await field(page, 'Hidden rows').selectOption('read');
  await expect(page.getByRole('alert').first()).toContainText('choose it again');
  await field(page, 'Data file').setInputFiles(path);
  await button(page, 'Start afresh').click();
  await expect(rows(cells.length - 1)).toBeVisible();
});

test('a peer maps its own column name to the study’s, and names stay text', async ({ server, tabs }) => {
  const [[host, guest], shards] = [await tabs(2), skewedShards(2)];
  const odd = '<img src=x onerror=alert(1)>';
  const link = await createRoom(host, server.url);
  await load(host, csvOf(shards[0]));
  await setStudy(host);
  await enter(guest, link, fileOf('own.csv', textOf(cellsOf(shards[1])).replace('x2', odd)));
  await expect(guest.getByRole('columnheader', { name: odd })).toBeVisible();
  await guest.getByRole('combobox', { name: /x2/ }).selectOption(odd);
  await agree([guest]);
  await start(host);
  expectPooled(await modelsOf([host, guest]), shards);
});

test('a diverging run says so in every tab, and the files stay for the next', async ({ server, tabs }) => {
  const [pages, shards] = [await tabs(2), skewedShards(2, 3, 'squared')];
  const [host, guest] = pages;
  await gather(pages, server.url, filesOf(shards), { loss: 'squared', advanced: { Method: 'p2d2-plain' } });
  await field(host, 'Step μ').fill('50');
  await expect(guest.getByText(/μ = 50/)).toBeVisible();
  await agree([guest]);
  await start(host);
  await expectStatus(pages, /The run failed.*diverg/);

  await field(host, 'Method').selectOption('p2d2');
  await unfold(host, 'Advanced');
  await expectStatus([guest], 'press Ready');
  await agree([guest]);
  await start(host);
  expectPooled(await modelsOf(pages), shards, { loss: 'squared', l1: 0.02 });
});
