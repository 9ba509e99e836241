import { readFileSync } from 'node:fs';
import { fileOf } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import {
  agree,
  createRoom,
  enter,
  expectStatus,
  field,
  load,
  modelsOf,
  start,
  unfold,
} from './support/room.ts';

const paper = (name: string) =>
  readFileSync(new URL(`../shared/testing/paper/${name}`, import.meta.url), 'utf8');
const truths = JSON.parse(paper('formulas.json'));

test('expressions in Surv, and then grouped trials, are typed and run in tabs', async ({ server, tabs }) => {
  const pages = await tabs(3);
  const [[host, ...guests], files] = [
    pages,
    ['north.csv', 'south.csv', 'west.csv'].map((name) => fileOf(name, paper(name))),
  ];
  const link = await createRoom(host, server.url);
  await load(host, files[0]);
  for (const [at, guest] of guests.entries()) await enter(guest, link, files[at + 1]);
  await unfold(host, 'Terms');
  for (const [left, loss] of [
    ['survival::Surv', 'cox'],
    ['cbind', 'binomial'],
  ]) {
    const { formula, coefficients } = truths.find((each) => each.formula.startsWith(left));
    await field(host, 'Formula').clear();
    await field(host, 'Formula').pressSequentially(formula);
    await expect(field(host, 'Loss')).toHaveValue(loss);
    for (const guest of guests)
      await expect(guest.getByText(formula.split('~ ')[1].replace(' + stage', '')).first()).toBeVisible();
    await expectStatus(guests, 'press Ready');
    await agree(guests);
    await start(host);
    const [model] = await modelsOf(pages);
    expect(Object.values(model.coefficients)).toEqual(coefficients.map((value) => expect.closeTo(value, 4)));
  }
});
