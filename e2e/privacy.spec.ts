import { TAGS, TRAILER_BYTES } from '#shared/mesh/packets.ts';
import Papa from 'papaparse';
import { unknown } from 'valibot';
import { Seal } from '#shared/masking/seal.ts';
import { digestOf, peerIdOf } from '#shared/protocol/signaling.ts';
import { OWN_FAULT } from '#shared/errors.ts';
import { naming } from '#shared/testing/naming.ts';
import { cellsOf, csvOf, fileOf, filesOf, skewedShards, textOf } from './support/data.ts';
import { expect } from './support/fixtures.ts';
import { P2D2, scratchFile, test } from './support/programs.ts';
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
  reopen,
  setStudy,
  start,
  startAndHold,
  unfold,
} from './support/room.ts';
import { packetsFrom, release } from './support/tap.ts';

const MARKER = 'MARKER-7f3a';

/** All that a tab sends over HTTP or a WebSocket, with the address that it goes to. */
function listen(page, heard: { url: string; text: string }[]) {
  page.on('request', (request) => heard.push({ url: request.url(), text: request.postData() ?? '' }));
  page.on('websocket', (socket) =>
    socket.on('framesent', ({ payload }) => heard.push({ url: socket.url(), text: String(payload) })),
  );
}

test('the server gets no name, level, SDP or vector, and an ignored column goes nowhere @journey', async ({
  server,
  tabs,
}) => {
  const pages = await tabs(3);
  const [host, ...guests] = pages;
  const heard = [];
  for (const page of pages) listen(page, heard);
  const files = skewedShards(3).map((shard) => {
    const [header, ...rows] = cellsOf(shard);
    const cells = [
      [...header.with(0, 'blood pressure'), 'care ward', 'remark'],
      ...rows.map((row, i) => [...row, ['acute ward', 'day ward'][i % 2], `${MARKER} ${i % 3}`]),
    ];
    return fileOf('site.csv', textOf(cells));
  });

  const link = await createRoom(host, server.url);
  await load(host, files[0]);
  await field(host, 'Your name in this room').fill('North clinic');
  await setStudy(host);
  await field(host, 'remark').uncheck();
  for (const [index, guest] of guests.entries()) await enter(guest, link, files[index + 1]);
  await agree(guests);
  await startAndHold(host, guests[0]);
  await release(guests[0]);
  const [model] = await modelsOf(pages);
  expect(model.sites[0]).toBe('North clinic');
  expect(Object.keys(model.coefficients)).toContain('care ward=day ward');

  expect(new Set(heard.map(({ url }) => new URL(url).host))).toEqual(new Set([new URL(server.url).host]));
  const clear = heard.map(({ url, text }) => url.split('#')[0] + text).join('\n');
  const secret = link.split('/').at(-1);
  for (const word of ['blood pressure', 'day ward', 'North clinic', 'a=fingerprint', 'candidate:', secret])
    expect(clear).not.toContain(word);

  // With the secret the boxes open: they hold no cell and no vector either.
  const messages = heard.flatMap(({ text }) => (text.startsWith('42') ? [JSON.parse(text.slice(2))[1]] : []));
  expect(new Set(messages.map(({ type }) => type))).toEqual(new Set(['hello', 'card', 'agenda', 'signal']));
  const seal = new Seal(secret);
  const ids = messages.findLast(({ start }) => start).start.seats;
  const opened = messages.map(({ card, agenda, box, to, epoch }) => {
    const labels = ['plan', ...ids.flatMap((id) => [`card ${id}`, `signal ${id} ${to} ${epoch}`])];
    return labels.map((label) => seal.open(label, card ?? agenda ?? box, unknown())).find(Boolean);
  });
  expect(opened).not.toContain(undefined);
  expect(JSON.stringify(opened)).toContain('a=fingerprint');
  expect(JSON.stringify([messages, opened])).not.toMatch(/MARKER|day ward|\[-?\d*\.\d+,|\d\.\d{9}/);

  const packets = Buffer.concat((await Promise.all(pages.map(packetsFrom))).flat());
  expect(packets.includes('day ward')).toBe(true);
  expect(packets.includes(MARKER)).toBe(false);
});

test('"What left this tab" accounts for every byte of its frames', async ({ server, tabs }) => {
  const pages = await tabs(3);
  await gather(pages, server.url, filesOf(skewedShards(3)));
  expect(await packetsFrom(pages[1])).toEqual([]);
  await start(pages[0]);
  await modelsOf(pages);
  await unfold(pages[1], 'What left this tab');
  const account = await downloaded(pages[1], 'Save this account');
  const accounted = Papa.parse(account, { header: true, skipEmptyLines: true })
    .data.filter(({ kind }) => kind !== 'signaling' && kind !== 'link')
    .reduce((sum, { bytes }) => sum + Number(bytes), 0);
  const frames = (await packetsFrom(pages[1])).filter(([tag]) => tag <= TAGS.chunk);
  expect(accounted).toBe(frames.reduce((sum, packet) => sum + packet.length - 1 - TRAILER_BYTES, 0));
});

test('a fault is one bit until its peer tells why, and no file’s name leaves even then', async ({
  server,
  tabs,
  launch,
}) => {
  const [host, guest, third] = await tabs(3);
  // The guest alone has a ward, and so stops the run.
  const [first, cells, last] = skewedShards(3).map((shard, site) =>
    cellsOf(shard).map((row, i) => [...row, i ? ['acute', site === 1 ? 'secure' : 'day'][i % 2] : 'ward']),
  );
  const heard = [];
  listen(guest, heard);
  const link = await createRoom(host, server.url);
  await load(host, fileOf('first.csv', textOf(first)));
  await setStudy(host);
  const NAME = 'HIV_cohort_Smith.csv';
  await enter(guest, link, fileOf(NAME, textOf(cells.map((row) => [...row, row[0]]))));
  /** All that it has sent, as a peer with the link can read it. */
  const said = async () => {
    const seal = new Seal(link.split('/').at(-1));
    const messages = heard.flatMap(({ text }) =>
      text.startsWith('42') ? [JSON.parse(text.slice(2))[1]] : [],
    );
    const label = `card ${peerIdOf(digestOf(messages[0].token), messages[0].tag)}`;
    const cards = messages.flatMap(({ card }) => (card ? [seal.open(label, card, unknown())] : []));
    expect(cards).not.toContain(undefined);
    return JSON.stringify(cards) + Buffer.concat(await packetsFrom(guest));
  };
  const entry = host.getByRole('listitem').filter({ hasText: 'Site 2' });
  const tell = button(guest, 'Tell the room why');
  await expect(entry).toContainText('file does not fit');
  await expect(tell).toHaveAccessibleDescription(/^The name "x1" is a duplicate/);
  expect(await said()).not.toMatch(/duplicate|x1/);
  await tell.click();
  await expect(entry).toContainText(await guest.locator('blockquote').innerText());

  // The host cannot ask again by editing the study.
  await field(host, 'L1 penalty').fill('0.5');
  await expect(tell).toBeVisible();
  await expect(entry).toContainText('file does not fit');
  await expect(entry).not.toContainText('duplicate');

  const fingerprint = /Room fingerprint (\d{4} ?){6}/;
  await expect(guest.getByText(fingerprint)).toHaveText(await host.getByText(fingerprint).textContent());

  await load(guest, fileOf(`2_${NAME}`, textOf(cells)));
  await enter(third, link, fileOf('last.csv', textOf(last)));
  await agree([guest, third]);
  await start(host);
  await expectStatus([host], new RegExp(`Site 2 ${OWN_FAULT}$`));
  await expect(tell).toHaveAccessibleDescription(/^It alone holds a level of "ward"/);
  expect(await said()).not.toContain('alone holds');
  await tell.click();
  await expectStatus([host], /Site 2 says: It alone holds a level/);
  expect(await said()).not.toContain('Smith');

  const lacking = scratchFile(NAME, textOf(cells.map((row) => row.slice(1))));
  const join = (name, ...flags) =>
    launch([...P2D2, 'join', link, lacking, '--yes', '--name', name, ...flags]);
  const [quiet, open] = [join('Quiet'), join('Open', '--tell-reason')];
  await quiet.says(/--tell-reason.*"x1"/);
  const [, told] = await open.says(/The room is told: (.+)\n/);
  await expect(host.getByRole('listitem').filter({ hasText: 'Open' })).toContainText(told);
  await expect(host.getByRole('listitem').filter({ hasText: 'Quiet' })).toHaveText(/file does not fit\W*$/);
  const [, digits] = await open.says(/Room fingerprint, of 5 peers: (.+)\n/);
  await expect(host.getByText(fingerprint)).toContainText(digits);
});

test('a small site is warned before Ready', async ({ server, tabs }) => {
  const [[host, guest], [large, { x, y }]] = [await tabs(2), skewedShards(2)];
  const link = await createRoom(host, server.url);
  await load(host, csvOf(large));
  await setStudy(host);
  await enter(guest, link, csvOf({ x: x.slice(0, 4), y: y.slice(0, 4) }));
  await expect(button(guest, 'Ready')).toHaveAccessibleDescription(
    naming('two peers', '4 rows', 'confirm', 'cover'),
  );
});

test('consent describes the room’s graph, and lapses with the topology', async ({ server, tabs }) => {
  const pages = await tabs(3);
  const [host, guest] = pages;
  await gather(pages, server.url, filesOf(skewedShards(3)));
  await reopen(guest, 'What you share');
  await unfold(guest, 'Who can learn what');
  await expect(guest.getByText(/only the sum of all the others’ vectors/)).toBeVisible();
  await expect(guest.getByText('You have agreed to this study.')).toBeVisible();
  await setStudy(host, { advanced: { Topology: 'star' } });
  await expect(guest.getByText(/2 have one link/)).toBeVisible();
  await expect(button(guest, 'Ready')).toBeEnabled();
  await expect(button(host, 'Start')).toBeDisabled();
});

test('the host can lock the room and remove a peer; a wrong link leads nowhere', async ({ server, tabs }) => {
  const [host, guest, stranger] = await tabs(3);
  const link = await gather([host, guest], server.url, filesOf(skewedShards(2)));
  await field(host, 'Lock the room to newcomers').check();
  await expect(guest.getByText('The room is locked to newcomers.')).toBeVisible();
  for (const [address, words] of [
    [link, 'This room is locked'],
    [link.slice(0, -32) + '0'.repeat(32), 'There is no room at this link'],
    [link.slice(0, -5), 'not a whole invitation link'],
  ]) {
    await stranger.goto(address);
    await expectStatus([stranger], words);
  }
  await button(host, 'Remove Site 2').click();
  await button(host, 'Remove').click();
  await expectStatus([guest], 'The host has removed you');
});

test('consent lapses when the host swaps a partner for a tab of the same name', async ({ server, tabs }) => {
  const [[host, site, partner, double], files] = [await tabs(4), filesOf(skewedShards(3))];
  const link = await gather([host, site, partner], server.url, files);
  await button(host, 'Remove Site 3').click();
  await button(host, 'Remove').click();
  await expectStatus([partner], 'The host has removed you');
  await enter(double, link, files[2]);
  await agree([double], 3);
  await expectStatus([site], 'Site 3 is not who you agreed to run with');
  await expectStatus([host], 'Waiting for Site 2 to be ready');
  await expect(button(host, 'Start')).toBeDisabled();
  await agree([site], 3);
  await start(host);
  await expectStatus([host, site, double], 'Converged among 3 peers');
});

test('under differential privacy the model says so, and the budget runs on to its limit @journey', async ({
  launch,
  server,
  tabs,
}) => {
  const [[host, guest], shards] = [await tabs(2), skewedShards(3)];
  const link = await createRoom(host, server.url);
  await load(host, csvOf(shards[0]));
  await setStudy(host, { advanced: {} });
  const privacy = host.getByLabel('Differential privacy');
  await field(host, 'Choose for me').check();
  await privacy.check();
  await expect(field(host, 'Choose for me')).not.toBeChecked();
  await privacy.uncheck();
  await expect(field(host, 'Choose for me')).toBeChecked();
  await privacy.check();
  await field(host, 'Another value that counts as 1').fill('1');
  await field(host, 'Epsilon (ε)').fill('3');
  await host.getByLabel('Share the noise among the sites').check();
  await enter(guest, link, csvOf(shards[1]));
  const join = (name, ...flags) =>
    launch([...P2D2, 'join', link, scratchFile(name, csvOf(shards[2]).buffer), '--yes', ...flags]);
  const headless = join('c.csv', '--budget', '4');
  await headless.says(/read row by row[^]*within your limit/);
  await expect(guest.getByText(/Row by row, .* comma-separated/)).toBeVisible();
  await agree([guest], 3);
  await expect(button(host, 'Start')).toBeEnabled();
  await start(host);
  const models = await modelsOf([host, guest], 3);
  expect(models[1]).toEqual(models[0]);
  expect(models[0].privacy).toMatchObject({ approximate: true, epsilon: 3 });
  await expect(guest.getByText('The sites shared the noise')).toBeVisible();
  await expect(guest.getByRole('columnheader', { name: 'Noise SD' })).toBeVisible();
  await expect(guest.getByText(/At ε = 3, .* rows at \d sites .* no count is sent/)).toBeVisible();
  await expectStatus([host, guest], 'approximate');
  await guest.reload();
  await expect(guest.getByText(/has spent ε = 3, .* in 1 run.* brings it to ε = 4\.2/)).toBeVisible();
  await expect(button(guest, 'Ready')).toBeEnabled();
  await guest.locator('summary', { hasText: 'Your privacy budget' }).click();
  await field(guest, 'Limit on ε').fill('4');
  await field(guest, 'Limit on ε').blur();
  await expect(button(guest, 'Ready')).toBeDisabled();
  await guest.reload();
  await load(guest, fileOf('renamed.csv', textOf(cellsOf(shards[1]).slice(0, -1))));
  await expect(guest.getByText(/in 1 run.* over your limit of ε = 4/)).toBeVisible();
  await expect(button(guest, 'Ready')).toBeDisabled();

  expect((await headless.ended).status).toBe(0);
  const { status, stderr } = await join('renamed.csv').ended;
  expect([status, stderr]).toEqual([2, expect.stringMatching(/in 1 run.* over your limit/)]);
});
