import { seededRandom } from '#shared/random.ts';
import { fileOf, textOf } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import {
  agree,
  createRoom,
  downloaded,
  enter,
  field,
  load,
  modelsOf,
  startAndLoseThird,
} from './support/room.ts';

const CLASSES = ['home', 'surgery', 'ward'];
const random = seededRandom(5);
const rows = Array.from({ length: 300 }, (_, i) => {
  const y = i % 3;
  return { y, x: [1, y / 2 + 4 * random() - 2.5, (y % 2) + 4 * random() - 2.5] };
});

function probabilities(w, x) {
  const odds = w.map((own) => Math.exp(own[0] + own[1] * x[1] + own[2] * x[2]));
  return odds.map((each) => each / (odds[0] + odds[1] + odds[2]));
}

/** Plain gradient descent on the pooled rows, with the first class at 0. */
function pooledTruth() {
  const w = CLASSES.map(() => [0, 0, 0]);
  for (let step = 0; step < 500; step++) {
    const all = rows.map(({ x }) => probabilities(w, x));
    rows.forEach(({ x, y }, i) => {
      for (const k of [1, 2])
        for (const j of [0, 1, 2]) w[k][j] -= ((all[i][k] - Number(y === k)) * x[j]) / rows.length;
    });
  }
  return w;
}

const csv = (some) =>
  fileOf(
    'site.csv',
    textOf([['age', 'dose', 'outcome'], ...some.map(({ x, y }) => [x[1], x[2], CLASSES[y]])]),
  );

test('three classes are fitted though one site holds only one and another drops out, and a file is scored', async ({
  server,
  tabs,
}) => {
  const [host, guest, third] = await tabs(3);
  const lone = rows.filter(({ y }, i) => y === 2 && i > 100);
  const link = await createRoom(host, server.url);
  await load(host, csv(rows.filter((row) => !lone.includes(row))));
  await expect(field(host, 'Loss')).toHaveValue('multinomial');
  await enter(guest, link, csv(lone));
  // Its classes are shifted, so that any trace of its rows would show in the fit.
  await enter(third, link, csv(rows.slice(0, 90).map(({ x, y }) => ({ x, y: (y + 1) % 3 }))));
  await agree([guest, third]);
  await startAndLoseThird(host, guest, third);

  const [model, other] = await modelsOf([host, guest]);
  const truth = pooledTruth();
  expect(other).toEqual(model);
  CLASSES.forEach((name, k) => {
    const { intercept, coefficients } = model.byClass[name];
    expect([intercept, coefficients.age, coefficients.dose]).toEqual(
      truth[k].map((value) => expect.closeTo(value, 5)),
    );
  });
  await expect(guest.getByRole('heading', { name: 'outcome: ward against home' })).toBeVisible();
  await expect(guest.getByRole('img', { name: /Forest plot/ })).toHaveCount(2);
  const likeliest = (x) => probabilities(truth, x).reduce((best, p, k, all) => (p > all[best] ? k : best), 0);
  const counts = CLASSES.map((_, k) => rows.filter(({ x, y }) => y === 2 && likeliest(x) === k).length);
  await expect(guest.getByRole('row', { name: `Truly ward ${counts.join(' ')}` })).toBeVisible();

  await guest.goto(`${server.url.replace(/\/$/, '')}/#/predict`);
  await field(guest, 'Model file').setInputFiles(fileOf('model.json', JSON.stringify(model)));
  await load(guest, csv(rows.slice(0, 5)));
  await expect(guest.getByRole('columnheader', { name: 'P(surgery)' })).toBeVisible();
  const [head, first] = (await downloaded(guest, 'Download predictions'))
    .split('\n')
    .map((line) => line.split(','));
  expect(head).toEqual(['line', 'prediction', 'class', 'p_home', 'p_surgery', 'p_ward', 'note']);
  expect(first[2]).toBe(CLASSES[likeliest(rows[0].x)]);
  expect(first.slice(3, 6).map(Number)).toEqual(
    probabilities(truth, rows[0].x).map((p) => expect.closeTo(p, 5)),
  );
});
