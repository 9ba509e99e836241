import { cellsOf, expectPooled, fileOf, skewedShards, textOf } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import {
  agree,
  button,
  createRoom,
  enter,
  field,
  load,
  modelsOf,
  setStudy,
  start,
  unfold,
  untilStored,
} from './support/room.ts';

test('a missing-value code and a detection limit are settled from their notices', async ({
  server,
  tabs,
}) => {
  const [[host, guest], shards] = [await tabs(2), skewedShards(2)];
  const [first, second] = shards.map(cellsOf);
  const link = await createRoom(host, server.url);
  await load(host, fileOf('a.csv', textOf(first)));
  await setStudy(host);

  const row = second.find((cells) => cells[1] > 0);
  const rows = [
    ...second.map((cells) => (cells === row ? row.with(1, `<${2 * row[1]}`) : cells)),
    row.with(0, -99999),
    row.with(2, '#N/A'),
  ];
  const withSpare = rows.map((cells, index) => [...cells, index ? `00${index % 3}` : 'spare']);
  await enter(guest, link, fileOf('b.csv', textOf(withSpare)));
  await expect(guest.getByText('"#N/A" is read as a missing value')).toBeVisible();
  await expect(guest.getByText('leading zero')).toBeHidden();
  await button(guest, '“-99999” is missing in “x1”').click();
  await expect(guest.getByText('lies far from')).toBeHidden();
  await button(guest, '<0.5 means: half the limit').first().click();
  await expect(guest.getByText('is read as half the limit')).toBeVisible();

  await untilStored(guest, '"half"');
  await guest.reload();
  await unfold(guest, 'How it is read');
  await expect(field(guest, 'Missing in one column')).toHaveValue('x1=-99999');
  await agree([guest]);
  await start(host);
  expectPooled(await modelsOf([host, guest]), shards);
});
