import { REFUSAL_WORDS } from '#shared/room/refusal.ts';
import { cellsOf, fileOf, filesOf, skewedShards, textOf } from './support/data.ts';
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
} from './support/room.ts';

test('a site’s limits keep it out, are told to both sides, and outlive the browser’s storage', async ({
  server,
  tabs,
}) => {
  const [host, guest] = await tabs(2);
  await guest.addInitScript(() => (navigator.storage.persist = async () => !(window.hasAsked = true)));
  const shards = skewedShards(2);
  const link = await createRoom(host, server.url);
  await load(host, filesOf(shards)[0]);
  await setStudy(host);
  const entry = host.getByRole('listitem').filter({ hasText: 'Site 2' });

  const cells = cellsOf(shards[1]);
  await enter(guest, link, fileOf('slip.csv', textOf(cells.with(1, cells[1].with(0, 'slip')))));
  await expect(guest.getByText('The others do not know that there is a fault.')).toBeVisible();
  await button(guest, 'Decline').click();
  await expectStatus([host], 'Site 2 has declined the study.');
  await expect(entry).not.toContainText('does not fit');
  await load(guest, filesOf(shards)[1]);

  await unfold(guest, 'Your own limits');
  await field(guest, 'Column never to be used').pressSequentially('X2\n');
  await expectStatus([guest], 'Your limits bar "X2"');
  await expect(entry).toContainText(REFUSAL_WORDS.column);
  await expect(button(guest, 'Ready')).toBeDisabled();
  await unfold(guest, 'Your privacy budget');
  await field(guest, 'Limit on ε').pressSequentially('1.5\t');
  await expect(guest.getByText('This browser has not promised to keep')).toBeVisible();
  expect(await guest.evaluate('hasAsked')).toBe(true);
  await unfold(guest, 'Save or load your ledger');
  const saved = await downloaded(guest, 'Save ledger');

  await unfold(host, 'Save or load your ledger');
  await field(host, 'Load a ledger').setInputFiles(fileOf('bad.jsonl', `${saved}{`));
  await expect(host.getByText('bad.jsonl, line 3 is damaged')).toBeVisible();
  await field(host, 'Load a ledger').setInputFiles(fileOf('ledger.jsonl', saved));
  await expectStatus([host], 'Your limits bar "X2"');
  await field(host, 'x2').uncheck();

  const confirmation = 'Take part in this exact study, outside my budget';
  await expect(entry).toContainText(REFUSAL_WORDS.exact);
  await expect(button(guest, 'Ready')).toBeDisabled();
  await field(guest, confirmation).check();
  await button(guest, 'Ready').click();
  await expect(entry).toContainText('ready');
  await expect(button(host, 'Start')).toBeDisabled();
  await field(host, confirmation).check();
  await start(host);
  await modelsOf([host, guest]);
  await field(host, 'L1 penalty').fill('0.1');
  await expect(field(guest, confirmation)).not.toBeChecked();
});

test('a run in another room leaves a row alone, and its site is told which', async ({ server, tabs }) => {
  const [host, guest] = await tabs(2);
  const [otherHost, otherGuest] = [await host.context().newPage(), await guest.context().newPage()];
  const shards = skewedShards(2);
  const cells = cellsOf(shards[1]);
  const files = [filesOf(shards)[0], fileOf('gap.csv', textOf(cells.with(50, cells[50].with(5, ''))))];
  await gather([host, guest], server.url, files);
  await expect(guest.getByText('stands alone')).toBeHidden();
  await gather([otherHost, otherGuest], server.url, files);
  await field(otherHost, 'x6').uncheck();
  await expectStatus([otherGuest], 'press Ready');
  await agree([otherGuest]);
  await start(otherHost);
  await modelsOf([otherGuest], 2);

  await expect(guest.getByText(/line 51\b.*earlier run/)).toBeVisible();
  await start(host);
  await expectStatus([host], /Site 2 met a fault of its own.$/);
  await expectStatus([guest], 'line 51');
  await button(guest, 'Rely on the other sites as cover').click();
  await start(host);
  await modelsOf([host, guest]);
});
