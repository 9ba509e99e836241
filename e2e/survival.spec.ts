import { fileOf, textOf } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import {
  agree,
  createRoom,
  enter,
  field,
  load,
  modelsOf,
  startAndLoseThird,
  unfold,
} from './support/room.ts';

const FILES = [0, 1, 2].map((site) => {
  const lines = Array.from({ length: 120 }, (_, at) => {
    const u = (k) => ((120 * site + at + 1) * k) % 1;
    const [age, arm] = [Math.round(40 + 40 * u(0.618034)), u(0.56984) < 0.5 ? 'a' : 'b'];
    const rate = (1 + site) * (age / 60) ** 2 * (arm === 'a' ? 1 : 0.6);
    return [Math.ceil((-20 * Math.log(u(0.754878))) / rate), u(0.324718) < 0.7 ? 'dead' : 'lost', age, arm];
  });
  return fileOf(`site${site}.csv`, textOf([['weeks', 'fate', 'age', 'arm'], ...lines]));
});

test('a Cox model outlasts a drop-out, and each tab sees the curves of its own rows', async ({
  server,
  tabs,
}) => {
  const [host, second, third] = await tabs(3);
  const link = await createRoom(host, server.url);
  await load(host, FILES[0]);
  await unfold(host, 'Terms');
  await field(host, 'Formula').fill('Surv(weeks, fate) ~ .');
  await expect(field(host, 'Loss')).toHaveValue('cox');
  await host.getByRole('group', { name: 'Values that are events' }).getByLabel('dead').check();
  await enter(second, link, FILES[1]);
  await enter(third, link, FILES[2]);
  await agree([second, third]);
  await startAndLoseThird(host, second, third);

  const [model, other] = await modelsOf([host, second]);
  expect(other).toEqual(model);
  // From coxph with strata, concordance and cox.zph in survival 3.5-3, on the first two files.
  const near = (value) => expect.closeTo(value, 5);
  expect(model).toMatchObject({
    rows: 240,
    coefficients: { age: near(0.02720318), 'arm=b': near(-0.520487) },
    standardErrors: { age: near(0.0070988104), 'arm=b': near(0.15895125) },
    training: { concordance: near(0.60931607) },
    proportionalHazards: { global: { statistic: expect.closeTo(1.4762318, 3) } },
  });
  await expect(second.getByRole('columnheader', { name: 'Hazard ratio' })).toBeVisible();
  await expect(second.getByRole('row', { name: /Intercept/ })).toHaveCount(0);
  await expect(second.getByRole('table', { name: 'Test of proportional hazards' })).toBeVisible();
  await expect(second.getByRole('img', { name: /Kaplan–Meier curves/ })).toBeVisible();
  const sizes = await second
    .getByRole('table', { name: 'Your risk groups' })
    .locator('td:first-of-type')
    .allTextContents();
  expect(sizes.reduce((sum, size) => sum + Number(size), 0)).toBe(120);
  expect(JSON.stringify(model)).not.toMatch(/steps"|Low risk/);
});
