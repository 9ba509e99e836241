import { fileOf } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import { button, createRoom, field, load, unfold } from './support/room.ts';

test('a file without a header gets names, and its dates an order', async ({ server, tabs }) => {
  const [page] = await tabs(1);
  const rows = Array.from(
    { length: 12 },
    (_, row) => `${40 + ((row * 7) % 23)},${row + 1}/4/2020,${row % 2}`,
  );
  await createRoom(page, server.url);
  await load(page, fileOf('visits.csv', rows.join('\n')));
  await expect(page.getByText(/day first.*month first/).first()).toBeVisible();
  await button(page, 'Read day first: 2020-04-01').click();
  await expect(page.getByText('could be written')).toHaveCount(0);

  await unfold(page, 'Name the columns');
  await field(page, 'All names, in order').fill('age, seen, died');
  await field(page, 'All names, in order').blur();
  await expect(page.getByRole('columnheader', { name: 'seen date' })).toBeVisible();
  await field(page, 'Column 3').fill('Age');
  await field(page, 'Column 3').blur();
  await expect(page.getByText('Two columns cannot both be')).toBeVisible();
});
