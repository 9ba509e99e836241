import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { drawSample } from '#shared/testing/tables.ts';
import { fileOf, L1, textOf } from './support/data.ts';
import { expect } from './support/fixtures.ts';
import { P2D2, scratchFile, test } from './support/programs.ts';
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
  statusOf,
  unfold,
} from './support/room.ts';

const ROWS = 60;
const sample = drawSample(5, 3 * ROWS, 2);
const x = sample.x.map(([dose, other]) => [dose, Number(other > 1)]);

function siteText(site: number, sexes: string[], outcomes: string[], complete = ROWS): string {
  const rows = x
    .map(([dose, sex], row) => [row % ROWS < complete ? dose : 'NA', sexes[sex], outcomes[sample.y[row]]])
    .slice(site * ROWS, (site + 1) * ROWS);
  return textOf([['x1', 'sex', 'y'], ...rows]);
}

test('three codings of sex and outcome give the pooled model, through the suggested mappings', async ({
  server,
  tabs,
  launch,
}) => {
  const pages = await tabs(3);
  const [host, second, third] = pages;
  const link = await createRoom(host, server.url);
  await load(host, fileOf('a.csv', siteText(0, ['Female', 'Male'], ['0', '1'])));
  await setStudy(host);
  await field(host, 'Method').selectOption('newton');
  await enter(second, link, fileOf('b.csv', siteText(1, ['F', 'M'], ['1', '2'])));

  await unfold(host, 'Codebook');
  await expect(host.getByLabel('What would be shared')).toContainText('"Female", "Male"');
  await expect(second.getByText('keeps 60 of your 60 rows')).toBeVisible();
  await expect(second.locator('main')).not.toContainText('Female');
  await button(host, 'Share this codebook').click();

  const thin = siteText(2, ['fem', 'male'], ['N', 'Y'], 3);
  const headless = launch([...P2D2, 'join', link, scratchFile('c.csv', thin), '--yes']);
  await expect(second.getByText(/everyone’s model will be wrong/)).toBeVisible();
  await expect(host.locator('main')).not.toContainText('the codebook expects');
  await button(second, 'Read “1” as “0”, “2” as “1”').click();
  await button(second, 'Read “F” as “Female”, “M” as “Male”').click();
  await expect(second.getByText('Where your file departs from the study')).toBeHidden();
  // To leave at once would tell the host about its cells.
  await headless.says(/--recode y:N=0 --recode y:Y=1[^]*c\.csv seems to code the target "y" otherwise/);
  await expect(host.getByRole('listitem').filter({ hasText: 'Site 3' })).toContainText('ready');
  await agree([second], 3);
  await start(host);
  await expect(statusOf(host)).toContainText('Site 3 met a fault of its own.');
  expect((await headless.ended).status).toBe(2);
  await field(host, 'Method').selectOption('p2d2');

  await enter(third, link, fileOf('thin.csv', thin));
  const telling = third.getByLabel('Tell the room that the study keeps under a tenth of my rows');
  await expect(telling).not.toBeChecked();
  await expect(host.locator('main')).not.toContainText('under a tenth of its rows');
  await telling.check();
  await expect(host.getByText('Keeps under a tenth of its rows.')).toBeVisible();

  await load(third, fileOf('c.csv', siteText(2, ['fem', 'male'], ['N', 'Y'])));
  await expect(third.getByText('keeps 60 of your 60 rows')).toBeVisible();
  await button(third, 'Read “N” as “0”, “Y” as “1”').click();
  await button(third, 'Read “fem” as “Female”').click();
  await expect(third.getByText('Where your file departs from the study')).toBeHidden();
  await agree([second, third]);
  await expect(statusOf(host)).toContainText('Everyone is ready');
  await expect(host.locator('main')).not.toContainText('under a tenth of its rows');
  await start(host);

  const [model, ...others] = await modelsOf(pages);
  expect(others).toEqual([model, model]);
  expect(model.study).not.toHaveProperty('codebook');
  const [dose, male, ...rest] = Object.values(model.coefficients);
  expect(rest).toEqual([]);
  const truth = pooledFit(x, sample.y, { loss: 'logistic', l1: L1 });
  expect(truth.coefficients).not.toContain(0);
  expect(distanceFrom(truth, { ...model, coefficients: { x1: dose, x2: male } })).toBeLessThan(1e-6);
});
