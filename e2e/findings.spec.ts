import { readFileSync } from 'node:fs';
import { fileOf } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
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
  unfold,
} from './support/room.ts';

const file = (name: string) =>
  fileOf(name, readFileSync(new URL(`../shared/testing/paper/${name}`, import.meta.url), 'utf8'));

test('subgroups, curves and a validation are typed, run in tabs, and saved as figures', async ({
  server,
  tabs,
}) => {
  const [host, guest] = await tabs(2);
  const link = await createRoom(host, server.url);
  await load(host, file('north.csv'));
  const plan = { analyses: [{ name: 'risk', formula: 'died ~ treated + age + stage', method: 'newton' }] };
  await field(host, 'Open a plan').setInputFiles(fileOf('plan.json', JSON.stringify(plan)));
  await unfold(host, 'Advanced');
  await field(host, 'Effect of').selectOption({ label: 'treated' });
  await field(host, 'Subgroups').pressSequentially('stage');
  await button(host, 'Add survival curves').click();
  await field(host, 'Formula').pressSequentially('Surv(time, died) ~ stage');
  await field(host, 'Times').pressSequentially('200, 500');
  await button(host, 'Add validation').click();
  await field(host, 'Model').pressSequentially('risk');
  await field(host, 'Thresholds').pressSequentially('0.5');
  await enter(guest, link, file('south.csv'));
  await expect(guest.getByText('Of the model "risk"').first()).toBeVisible();
  await agree([guest]);
  await start(host);
  await expectStatus([host, guest], 'Converged');

  const { results } = JSON.parse(await downloaded(guest, 'Download record'));
  expect(results.risk.subgroups.stage.order).toEqual(['I', 'II', 'III']);
  expect(results['Survival curves'].times).toEqual([200, 500]);
  // A logistic model is calibrated on its own rows, by its optimality conditions.
  expect(results.Validation.calibration).toEqual({
    intercept: expect.closeTo(0, 5),
    slope: expect.closeTo(1, 5),
  });

  await guest
    .getByRole('navigation', { name: 'Contents' })
    .getByRole('button', { name: 'Survival curves' })
    .click();
  expect(await downloaded(guest, 'Save as SVG')).toMatch(/^<svg(?![^]*var\()[^]*Number at risk/);
  expect(await downloaded(guest, 'Save as PNG')).toContain('IHDR');
});
