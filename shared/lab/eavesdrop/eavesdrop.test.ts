import { expect, test } from 'vitest';
import { federate } from '#shared/agent/federate.ts';
import { splitTable } from '#shared/data/table.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { pickRows } from '#shared/lab/deal.ts';
import { seededRandom } from '#shared/random.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { eavesdrop } from './eavesdrop.ts';
import { verdictOf } from './likeness.ts';
import { Notebook } from './notebook.ts';

// Too wide for a common metric, as the Lab's images are.
const PIXELS = 130;
const next = seededRandom(1);
const pictures = Array.from({ length: 600 }, () =>
  Array.from({ length: PIXELS }, (_, pixel) => (pixel > 1 && next() < 0.3 ? next() : 0)),
);
// Row 1 alone inks pixel 0. Once it is known, row 2 is alone with pixel 1.
[pictures[1][0], pictures[1][1], pictures[2][1]] = [0.5, 0.5, 0.5];
const table = tableOf('pictures', {
  y: pictures.map(() => Number(next() < 0.5)),
  ...Object.fromEntries(pictures[0].map((_, pixel) => [`p${pixel}`, pictures.map((ink) => ink[pixel])])),
});
const options = { l1: 0, l2: 0.01, normalizeRows: true, standardize: false, intercept: false };
const { study } = draftStudy({ target: 'y', ...options }, [table]);
const findingsOf = (scene) =>
  eavesdrop(table, study, { row: 0, topology: 'complete', seat: 'fewest', protection: 'default', ...scene });

test.each([{ protection: 'published' }, { protection: 'unmasked' }, { topology: 'star' }])(
  'with %j the rounds give the row away',
  async (scene) => {
    const { rounds } = await findingsOf(scene);
    expect(rounds.hidden).toBeGreaterThan(0.999);
    expect(rounds.strangers.most).toBeLessThan(0.8);
    expect(verdictOf(rounds)).toBe('redrawn');
  },
);

test('on a complete graph the row is no more like the pictures than a stranger is', async () => {
  const { links, rounds, totals } = await findingsOf({});
  expect(links).toBe(6);
  expect([rounds, totals].map(verdictOf)).toEqual(['hidden', 'hidden']);
});

test('a likeness beyond every stranger’s, but short of the row, is a trace', () => {
  expect(verdictOf({ hidden: 0.8, strangers: { mean: 0.5, most: 0.7 } })).toBe('trace');
});

test('a star’s hub cannot redraw the row, but over many rounds it sees a trace of it', async () => {
  const { rounds } = await findingsOf({ topology: 'star', seat: 'most' });
  expect(rounds.hidden).toBeLessThan(0.9);
  expect(rounds.hidden).toBeGreaterThan(rounds.strangers.mean);
});

test('the Hessian gives away a row that is alone with a feature, and then the next', async () => {
  const { totals, rows } = await findingsOf({ row: 2 });
  expect(totals).toMatchObject({ hidden: expect.closeTo(1, 8), source: 'the pooled Hessian' });
  expect(rows).toEqual({ exposed: 2, all: 501 });
});

test.each([true, false])(
  'with masks %s, the notebook reads only its own links’ bytes',
  async (roundMasks) => {
    const graph = buildTopology('ring', 5);
    const notebook = new Notebook(graph, 1);
    const sent = { 0: [], 2: [] };
    const forbidden = () => expect.unreachable('the notebook read what was not sent to it');
    await federate({
      study: { ...study, roundMasks },
      shards: splitTable(pickRows(table, [...Array(100).keys()]), 5),
      graph,
      observe(from, event) {
        if (event.type !== 'sent') return;
        if (event.kind === 'round' && event.to === 1) sent[from].push(event.values());
        const isOpen = from === 1 || (event.to === 1 && event.kind === 'total');
        const payload = event.to === 1 ? event.payload : undefined;
        notebook.note(from, isOpen ? event : { ...event, values: forbidden, payload });
      },
    });
    expect(notebook.rounds).toBeGreaterThan(10);
    sent[0].forEach((vector, round) => {
      const due = roundMasks ? vector.map((value, j) => (value + sent[2][round][j]) / 2) : vector;
      expect([...notebook.heard(0, round)]).toEqual(due.map((value) => expect.closeTo(value, 9)));
    });
  },
);
