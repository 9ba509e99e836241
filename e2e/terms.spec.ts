import { fileOf, textOf } from './support/data.ts';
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
} from './support/room.ts';

test('terms that are clicked together give joint tests, a reference row and a curve', async ({
  server,
  tabs,
}) => {
  const [host, guest] = await tabs(2);
  const files = [0, 1].map((site) => {
    const lines = Array.from({ length: 150 }, (_, i) => {
      const u = (k) => ((150 * site + i + 1) * k) % 1;
      const age = Math.round(30 + 45 * u(0.618034));
      return [
        age,
        1 + Math.floor(3 * u(0.56984)),
        (1 + u(0.754878)).toFixed(2),
        Number(u(0.324718) < age / 110),
      ];
    });
    return fileOf(`site${site}.csv`, textOf([['age', 'ward', 'dose', 'y'], ...lines]));
  });
  const link = await createRoom(host, server.url);
  await load(host, files[0]);
  await setStudy(host, { l1: 0 });
  await unfold(host, 'Terms');
  await field(host, 'Formula').fill('y ~ age + wrad');
  await expect(host.locator('mark')).toHaveText('wrad');
  await field(host, 'Formula').fill('y ~ age + ward');
  await expect(host.getByRole('group', { name: 'Features' }).getByLabel('dose')).not.toBeChecked();

  await button(host, 'Spline').click();
  await field(host, 'Build on').selectOption('ward');
  await button(host, 'As category').click();
  await button(host, 'Add interaction').click();
  await field(host, 'Reference of ward').selectOption('3');
  const formula = 'y ~ ns(age, df = 3) + factor(ward) + factor(ward):ns(age, df = 3)';
  await expect(field(host, 'Formula')).toHaveValue(formula);
  await enter(guest, link, files[1]);
  await expect(guest.getByText(formula).first()).toBeVisible();
  await agree([guest]);
  await start(host);
  await modelsOf([host, guest]);
  await expect(guest.getByRole('row', { name: 'ward=3 reference' })).toBeVisible();
  await expect(guest.getByRole('table', { name: 'Joint tests' }).getByRole('row')).toHaveCount(4);
  await expect(guest.getByRole('img', { name: /Odds ratio against age.*95% band/ })).toBeVisible();
  const table = guest.getByRole('group', { name: 'Table of coefficients' });
  expect(await table.evaluate((frame) => frame.scrollWidth - frame.clientWidth)).toBe(0);
  await expect(guest.getByText('Held fixed: ward = 3')).toBeVisible();
});
