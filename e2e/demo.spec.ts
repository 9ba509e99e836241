import { naming } from '#shared/testing/naming.ts';
import { expect, setTimeouts, test } from './support/fixtures.ts';
import { button, expectStatus, field, modelsOf, untilStored } from './support/room.ts';
import { expectUsable, PHONE } from './support/usable.ts';

const figureOf = async (page, name: string) =>
  parseInt(await page.locator('dt', { hasText: name }).locator('+ dd').innerText());
const scoreLines = (page) =>
  page.getByRole('group', { name: 'What each peer reads right' }).locator('tbody tr');

test('one click teaches five peers ten digits, and a phone joins in two taps with a drawing to follow', async ({
  server,
  tabs,
}) => {
  // A run that grows from five peers to six, and one more.
  test.slow();
  const [[host], [phone]] = [await tabs(1), await tabs(1, { ...PHONE, colorScheme: 'dark' })];
  await setTimeouts(host, { rerun: 0 });
  await host.goto(server.url);
  await button(host, 'Try it now').click();
  await expect(host.getByRole('heading', { name: 'You hold only 0s and 1s' })).toBeVisible();
  // Two digits of ten.
  expect(await figureOf(host, 'Alone')).toBeLessThanOrEqual(20);
  await expect(host.getByRole('img', { name: 'The message as it left' })).toBeVisible();
  await button(host, 'Pause').click();
  await expect(host.getByRole('img', { name: 'The message as it left' })).toHaveText(/0\s*1\s*2.*9/s);
  await field(host, 'Run again as people arrive').check();

  await phone.goto(host.url());
  await button(phone, 'Take a share of the digits').click();
  await expect(button(phone, 'Ready')).toBeInViewport({ ratio: 1 });
  await button(phone, 'Ready').click();
  await expect(scoreLines(host)).toHaveCount(6);
  await field(host, 'Slow motion').uncheck();
  await button(host, 'Presenter view').click();
  await button(host, /^Admit /).click();
  await button(phone, 'Pause').click();
  await expectStatus([host], /Paused by .* and /);
  await button(host, 'Resume').click();
  await button(host, 'Leave presenter view').click();
  const [first] = await modelsOf([phone], 6);
  expect(await figureOf(phone, 'Alone')).toBeLessThanOrEqual(30);
  await expect.poll(() => figureOf(phone, 'With the others')).toBeGreaterThan(85);
  await expect(host.locator('svg .weight')).toContainText(['0.25', '0.33']);

  // A 7, by keyboard.
  const pad = phone.getByRole('application', { name: 'Drawing pad' });
  const down = ['ArrowDown', 'ArrowDown', 'ArrowLeft'];
  for (const key of ['Space', ...Array(5).fill('ArrowRight'), ...down, ...down, ...down, ...down])
    await pad.press(key);
  await expect(phone.getByText(/The shared model reads/).locator('+ strong')).toHaveText('7');
  await button(phone, 'Add to my digits').press('Enter');
  await expect(phone.getByText('Fewer than 3 of your rows hold "digit=7"')).toBeAttached();
  await expect(field(phone, 'Show my score to the room')).not.toBeChecked();
  await expect(scoreLines(host)).toHaveCount(5);
  await untilStored(phone, '"added":1');
  await phone.reload();
  await expect(button(phone, 'Remove my 1 drawing')).toBeVisible();
  await expectUsable(phone);

  await button(host, 'Presenter view').click();
  await field(host, 'Slow motion').check();
  await button(phone, 'Ready').click();
  await expectStatus([phone], 'Running rounds');
  // With a drawing, its rows are its own, and so is its pause.
  await button(phone, 'Pause').click();
  await expect(host.getByText(/^Only .* can resume/)).toBeVisible();
  await expect(button(host, 'Resume')).toBeHidden();
  // The class need not wait for it, and can take it back.
  await button(host, /^Go on without /).click();
  await expectStatus([phone], 'without you');
  await expectStatus([host], 'Running rounds');
  await button(host, /^Admit /).click();
  await expectStatus([host], 'Paused');
  await field(host, 'Slow motion').uncheck();
  await button(phone, 'Resume').click();
  const [second] = await modelsOf([phone], 6);
  expect(second.rows).toBe(first.rows + 1);
  await expect(scoreLines(host)).toHaveCount(5);
  const choice = field(phone, 'Show my score to the room');
  await choice.check();
  await expect(scoreLines(host)).toHaveCount(6);
  await expectUsable(host);

  await host.reload();
  await expect(host.getByText(host.url().split('#')[1])).toBeVisible();
  await expect(field(host, 'Run again as people arrive')).toBeChecked();
  const score = `${await figureOf(phone, 'With the others')}%`;
  await expect(scoreLines(host).locator('td:last-child')).toHaveText(Array(6).fill(score));
  await field(host, 'Run again as people arrive').uncheck();

  // Its rows are public again, but the last run's score is that of the drawing too.
  await choice.uncheck();
  await expect(scoreLines(host)).toHaveCount(5);
  await button(phone, 'Remove my 1 drawing').click();
  await expect(scoreLines(host)).toHaveCount(6);
  await expect(scoreLines(host).last().locator('td').last()).toHaveText(`${await figureOf(phone, 'Alone')}%`);

  // A 1, by mouse.
  await button(host, 'Leave presenter view').click();
  const desk = host.getByRole('application', { name: 'Drawing pad' });
  await desk.dragTo(desk, { sourcePosition: { x: 100, y: 30 }, targetPosition: { x: 92, y: 170 } });
  await expect(host.getByText(/The shared model reads/).locator('+ strong')).toHaveText('1');
});

test('with no network route, "Try it now" says why and stops', async ({ server, tabs }) => {
  const [host] = await tabs(1);
  await setTimeouts(host, { ownLinks: 200, connect: 3_000 });
  // With no relay to use, the browser finds no candidate, as on a device with no network.
  await host.addInitScript(() => {
    window.RTCPeerConnection = class extends RTCPeerConnection {
      constructor(configuration) {
        super({ ...configuration, iceTransportPolicy: 'relay' });
      }
    };
  });
  await host.goto(server.url);
  await button(host, 'Try it now').click();
  await expectStatus([host], naming('failed', 'network', 'VPN'));
});

test('sites that code things differently reach the model of tidy files @journey', async ({
  server,
  tabs,
}) => {
  const [host] = await tabs(1);
  await host.goto(server.url);
  await button(host, 'Untidy files').click();
  await expectStatus([host], 'departs from the study in 2 columns');
  await button(host, 'Rename values').click();
  await expect(field(host, '“Torg.” becomes')).toBeInViewport();
  await expect(host.getByRole('heading', { name: '5 peers in the room' })).toBeVisible();
  for (const name of ['Read “Torg.” as “Torgersen”', 'Read “f” as “FEMALE”, “m” as “MALE”'])
    await button(host, name).click();
  await expect(host.getByText('Where your file departs')).toBeHidden();
  await expectStatus([host], 'press Start');
  await button(host, 'Start').click();
  const [untidy] = await modelsOf([host], 5);
  await button(host, 'Presenter view').click();
  await expect(host.getByRole('region', { name: 'The question' })).toContainText(
    new RegExp(`Yes.* ${untidy.rows} penguins`),
  );
  await expect(host.getByRole('region', { name: 'Model', exact: true })).toBeVisible();

  await host.goto(server.url);
  await button(host, 'Penguins').click();
  await expectStatus([host], 'Converged');
  await field(host, 'L1 penalty').fill('0');
  await button(host, 'Start').click();
  const [tidy] = await modelsOf([host], 5);
  expect(untidy.warnings).toEqual([]);
  expect(Object.keys(untidy.coefficients)).toEqual(Object.keys(tidy.coefficients));
  for (const [term, value] of Object.entries(tidy.coefficients))
    expect(untidy.coefficients[term]).toBeCloseTo(value, 2);
});
