// A headless peer among simulated tabs: what the room sees of it, and what its own limits keep it out of.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join as joinPath } from 'node:path';
import * as v from 'valibot';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { World } from '#server/testing/world.ts';
import { draftPlan } from '#shared/analyses/plan-file.ts';
import { OWN_FAULT } from '#shared/errors.ts';
import { planOf } from '#shared/plan/plan.ts';
import { Seal } from '#shared/masking/seal.ts';
import { seededRandom } from '#shared/random.ts';
import { isReady } from '#shared/room/situation.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { REFUSAL_WORDS } from '#shared/room/refusal.ts';
import { naming } from '#shared/testing/naming.ts';
import { InputError, join, remapTable, verify } from './api.ts';

let world: World;
let folder: string;
let calls: { stopper: AbortController; ended: Promise<unknown> }[];

const lifeOf = () => [{ isOver: false, wires: [], hangUp() {} }, (event) => event()];
vi.mock('@roamhq/wrtc', () => ({ default: {} }));
vi.mock('#shared/mesh/webrtc.ts', () => ({
  dialWebRtc: () => (options, events) => world.wire({ shard: {} }, ...lifeOf(), options, events),
}));
vi.mock('#shared/mesh/socket.ts', () => ({
  connectTo: () => (events) => {
    const [life, run] = lifeOf();
    const line = world.line(life, run, events);
    return { ...line, close: () => (line.close(), life.hangUp()) };
  },
}));
vi.mock('./thread-runner.ts', async () => ({
  threadRunner: (await import('#shared/worker/local-runner.ts')).localRunner,
}));

beforeEach(() => {
  [folder, calls] = [mkdtempSync(joinPath(tmpdir(), 'p2d2-join-')), []];
});
afterEach(async () => {
  await closeRoom();
  rmSync(folder, { recursive: true });
});

async function closeRoom() {
  for (const { stopper } of calls) stopper.abort();
  await Promise.all(calls.map(({ ended }) => ended));
  for (const tab of world?.tabs ?? []) tab.close();
}

const until = (holds) => vi.waitUntil(holds, { timeout: 30_000, interval: 2 });

/** The first row of the site's own table has a bmi of 31.4 and an sbp of 140. */
function siteOf(seed: number, name = `site ${seed}`) {
  const random = seededRandom(seed);
  const column = (low, width) => Array.from({ length: 60 }, () => Math.round(low + width * random()));
  const [age, bmi, sbp] = [column(30, 40), column(20, 15), column(110, 60)];
  if (name === 'own.csv') [bmi[0], sbp[0]] = [31.4, 140];
  return tableOf(name, { age, bmi, sbp });
}
const OWN = siteOf(9, 'own.csv');
const probe = (threshold) => ({ formula: `age ~ sqrt(bmi - 99 * (bmi == 31.4) * (sbp > ${threshold}))` });
const singling = (scale) => ({ formula: `age ~ I(bmi + ${scale} * (bmi == 31.4) * sbp)` });

async function openRoom(study, tabs = 1) {
  await closeRoom();
  world = new World(seededRandom(1), 1);
  const host = world.open(siteOf(1));
  await until(() => host.view.connected);
  for (let seed = 2; seed <= tabs; seed++) world.open(siteOf(seed));
  await until(() => host.view.members.size === tabs);
  const propose = (options) =>
    host.peer.host.propose({
      plan: options.analyses
        ? draftPlan(options, [host.shard]).plan
        : planOf(draftStudy({ target: 'age', method: 'newton', ...options }, [host.shard]).study),
    });
  propose(study);
  return { host, propose };
}

/** One at a time: of two imports at once, Vitest mocks only the first. */
function enter(options = {}, table = OWN) {
  const [host] = world.tabs;
  const [said, asked, stopper] = [[], [], new AbortController()];
  const name = `Clinic ${calls.length}`;
  const ended = join(`http://127.0.0.1/#/room/${world.secret}`, table, {
    name,
    ledger: joinPath(folder, 'ledger.jsonl'),
    signal: stopper.signal,
    accept: (terms) => asked.push(terms) > 0,
    onNotice: (words) => said.push(words),
    onStatus: (words) => said.push(words),
    ...options,
  }).catch((error) => error);
  calls.push({ stopper, ended });
  const member = () => [...host.view.members].find(([, { card }]) => card.name === name) ?? [];
  return {
    ended,
    said,
    asked,
    id: () => member()[0],
    card: () => member()[1]?.card,
    ready: () => until(() => isReady(host.view, member()[0])),
    refusal: () => until(() => member()[1]?.card.refusal),
  };
}

async function start(guest) {
  const [host] = world.tabs;
  await guest.ready();
  for (const tab of world.tabs) tab.agree();
  await until(() => world.tabs.every(({ view }) => isReady(host.view, view.self)));
  host.peer.host.start();
}

/** Each card that the peer posts while the host tries these studies, less what is drawn at random. */
async function cardsUnder(studies, options?) {
  const { propose } = await openRoom(studies[0]);
  const boxes = [];
  world.overhear = ({ card }) => boxes.push(card);
  const guest = enter(options);
  for (const study of studies) {
    propose(study);
    await guest.ready();
  }
  const seal = new Seal(world.secret);
  const signed = boxes.flatMap((box) => (box && seal.open(`card ${guest.id()}`, box, v.any())) ?? []);
  const cards = signed.map(({ text }) => JSON.parse(text));
  expect(cards.length).toBeGreaterThan(studies.length);
  const blank = { stamp: 0, identity: '', commitment: '', name: '' };
  return cards.map((card) => ({ ...card, ...blank, consent: card.consent?.fewest }));
}

test('before a run, the room sees the same cards whether or not a cell breaks the formula', async () => {
  const fitting = await cardsUnder([150, 160, 170].map(probe));
  expect(await cardsUnder([130, 160, 120].map(probe))).toEqual(fitting);
  const objection = () => new InputError('Miscoded.', 'It is miscoded.');
  expect(await cardsUnder([150, 160, 170].map(probe), { objection })).toEqual(fitting);
  expect(await cardsUnder([1, 2, 3].map(singling), { loneRows: 'stop' })).toEqual(fitting);
});

test('a fault in a cell is told to the site, fails the run, and ends the call', async () => {
  const { host } = await openRoom(probe(130));
  const guest = enter();
  await start(guest);
  expect(guest.asked[0].review.fault.message).toMatch(/own.csv, row \d+, column "bmi"/);
  expect(await guest.ended).toMatchObject({ name: 'InputError', message: expect.stringContaining('31.4') });
  expect(host.view.agenda.run).toMatchObject({ state: 'failed', reason: `Clinic 0 ${OWN_FAULT}` });
  expect(host.status.text).not.toMatch(/bmi|31\.4|own\.csv/);
  expect(world.dialled).toBeLessThan(2);
});

test('a call that was seated takes up no other study, even if the host keeps the run going', async () => {
  const { host } = await openRoom({ ...probe(150), method: 'p2d2' });
  const guest = enter();
  await start(guest);
  host.peer.pace(Infinity);
  await until(() => guest.card().turn);
  host.peer.membership.postTerms({ plan: planOf({ ...host.view.study, l2: 1 }) });
  expect((await guest.ended).message).toMatch(naming('host', 'ended'));
  expect(guest.asked).toHaveLength(1);
});

test('the room learns of a lacking column, and of a fault that the site chooses to tell', async () => {
  await openRoom(probe(130));
  const lacking = enter({}, { ...OWN, columns: OWN.columns.slice(0, 2) });
  await until(() => lacking.card()?.fault);
  const telling = enter({ tellReason: () => true });
  await until(() => telling.card()?.fault);
  expect(lacking.card().reason).toBeUndefined();
  expect(telling.card().reason).toMatch(/a cell of column "bmi"/);
  expect([...lacking.asked, ...telling.asked]).toEqual([]);
});

test('word of few rows does not tell whether a cell breaks the formula', async () => {
  const thin = siteOf(9, 'own.csv');
  thin.columns[0].values.fill(NaN, 20);
  await openRoom(probe(130));
  const guest = enter({ tellFewRows: true }, thin);
  await guest.ready();
  expect(guest.card().keeps).toBe('under half');
});

test('a budget refuses an exact study in the call that sets it, and is a warning later', async () => {
  const { host, propose } = await openRoom({});
  expect((await enter({ budget: 1 }).ended).message).toMatch(/ε = 1.*this study is exact/);
  await until(() => naming('Clinic 0', 'left', REFUSAL_WORDS.exact).test(host.status.text));

  const later = enter();
  await later.ready();
  expect(later.asked[0].warnings).toContainEqual(expect.stringContaining('this study is exact'));
  propose({ privacy: { epsilon: 2 } });
  expect((await later.ended).message).toMatch(/over your limit/);
  await until(() => naming('Clinic 1', 'left', REFUSAL_WORDS.budget).test(host.status.text));
});

test('standing limits last for later calls, hold under another name, and can be lifted', async () => {
  const { host, propose } = await openRoom({});
  const first = enter({ barColumns: [' SBP'], computedTerms: 'refuse' });
  expect(await first.refusal()).toBe('column');
  expect(host.status.text).toMatch(naming('Clinic 0', REFUSAL_WORDS.column));
  expect(host.status.text).not.toMatch(/sbp/i);
  expect(first.said).toContainEqual(expect.stringContaining('"SBP"'));

  propose({ features: ['bmi'] });
  await first.ready();
  const renamed = (table, from, to) => remapTable(table, { columns: [{ from, to }] });
  expect(await enter({}, renamed(renamed(OWN, 'sbp', 'x'), 'x', 'bmi')).refusal()).toBe('column');

  propose({ formula: 'age ~ log(sbp)' });
  expect(await enter({ unbarColumns: ['sbp'] }).refusal()).toBe('computed');
  await enter({ computedTerms: 'allow' }).ready();
});

test('a limit that is set after consent still keeps the agent from starting', async () => {
  const { host } = await openRoom({});
  const guest = enter();
  await guest.ready();
  await join(`http://127.0.0.1/#/room/${world.secret}`, OWN, {
    accept: () => true,
    ledger: joinPath(folder, 'ledger.jsonl'),
    barColumns: ['age'],
    signal: AbortSignal.abort(),
  }).catch(() => {});
  await start(guest);
  await guest.ended;
  expect(host.view.agenda.run.state).toBe('failed');
  expect(host.status.text).toMatch(naming('Clinic 0', REFUSAL_WORDS.column));
  expect(host.status.text).not.toMatch(/\bage\b/);
});

test('a site that asks for partners stays out of a run that has shrunk', async () => {
  const { host } = await openRoom({ method: 'p2d2', dropSilentPeers: true }, 3);
  const guest = enter({ minPartners: 3 });
  await start(guest);
  host.peer.pace(Infinity);
  await until(() => guest.card().turn);
  host.peer.host.goOnWithout([world.tabs[2].view.self]);
  expect(await guest.refusal()).toBe('partners');
  expect(host.view.agenda.run.state).toBe('gathering');
  expect(host.status.text).toMatch(naming('Clinic 0', REFUSAL_WORDS.partners));
  expect(guest.said).toContainEqual(expect.stringMatching(naming('3 partners', 2)));
});

test('a row by which a later call differs is named; a yes accepts it, unless the rule is to stop', async () => {
  const gap = siteOf(9, 'own.csv');
  gap.columns[2].values[40] = NaN;
  const run = async (features, options?) => {
    await openRoom({ features, minCount: 3 });
    const guest = enter(options, gap);
    await start(guest);
    return { ended: await guest.ended, terms: guest.asked[0] };
  };
  const first = await run(['bmi']);
  expect([first.ended.model.rows, first.terms.loneRows]).toEqual([120, undefined]);

  const stopped = await run(['bmi', 'sbp'], { loneRows: 'stop' });
  expect(stopped.ended.message).toContain(`line ${gap.lines[40]} between`);
  expect(world.tabs[0].status.text).toMatch(/met a fault of its own.$/);

  const { ended, terms } = await run(['bmi', 'sbp']);
  expect(terms.loneRows.lines).toEqual([gap.lines[40]]);
  expect(terms.warnings).toContain(terms.loneRows.message);
  expect(ended.model.rows).toBe(119);
});

test('a record of released rows that cannot be kept is a warning, and the run goes on', async () => {
  mkdirSync(joinPath(folder, 'ledger.jsonl.released'));
  await openRoom({});
  const guest = enter();
  await start(guest);
  expect((await guest.ended).model.converged).toBe(true);
  expect(guest.said).toContainEqual(expect.stringMatching(/released.*may then go unnoticed/));
});

const planWith = (where) => ({
  analyses: [
    { name: 'all', formula: 'age ~ bmi', method: 'newton' },
    { name: 'some', formula: 'age ~ bmi', method: 'newton', where },
  ],
});

test('a program for one study stays out of a plan, and both sides are told', async () => {
  const { host, propose } = await openRoom(planWith('sbp > 140'));
  const guest = enter();
  expect(await guest.refusal()).toBe('single');
  expect(host.status.text).toMatch(naming('Clinic 0', REFUSAL_WORDS.single));
  expect([guest.asked, guest.said.at(-1)]).toEqual([[], expect.stringContaining('acceptPlan')]);
  propose({});
  await guest.ready();
});

test('a site with no row for one analysis adds nothing to it, and gets the record', async () => {
  await openRoom(planWith('sbp > 140'), 2);
  const ages = Array.from({ length: 20 }, (_, row) => 40 + row);
  const table = tableOf('low.csv', {
    age: ages,
    bmi: ages.map((age) => 20 + (age % 7)),
    sbp: ages.map((age) => age + 70),
  });
  const asked = [];
  const guest = enter({ accept: undefined, acceptPlan: (terms) => asked.push(terms) > 0 }, table);
  await start(guest);
  const { record } = await guest.ended;
  expect(asked.map(({ review }) => review.analyses.map(({ usable }) => usable))).toEqual([[20, 0]]);
  const high = world.tabs.flatMap(({ shard }) => [...shard.columns[2].values]).filter((sbp) => sbp > 140);
  expect([record.results.all.rows, record.results.some.rows]).toEqual([140, high.length]);
});

test('the room sees the same cards whatever a plan’s conditions keep or break', async () => {
  const options = { acceptPlan: () => true, tellFewRows: true };
  const under = (threshold) => ({
    ...planWith(null),
    include: [`sqrt(bmi - 99 * (bmi == 31.4) * (sbp > ${threshold})) > 0`],
  });
  const expected = await cardsUnder([under(150)], options);
  expect(await cardsUnder([under(130)], options)).toEqual(expected);
  expect(await cardsUnder([{ ...planWith(null), include: ['sbp > 168'] }], options)).toEqual(expected);
});

test.each([
  [{ include: ['system("ls") > 0'] }, /no function "system"/],
  [{ analyses: [{ name: 'a', kind: 'later', spec: {} }] }, /no kind of analysis "later"/],
  [{ analyses: [{ name: 'a', spec: 7 }] }, /fails its check/],
])('a plan with %j cannot be agreed to', async (changes, words) => {
  const { host } = await openRoom({});
  host.peer.host.propose({ plan: { ...host.view.agenda.plan, ...changes } });
  const guest = enter({ acceptPlan: () => true });
  expect(await guest.refusal()).toBe('invalid');
  expect([guest.asked, guest.card().consent, guest.said.at(-1)]).toEqual([
    [],
    null,
    expect.stringMatching(words),
  ]);
});

test('a peer that stays gives a record for each run of its plan, and leaves at another', async () => {
  const plan = { analyses: [{ name: 'model', formula: 'age ~ bmi', method: 'newton' }] };
  const { host, propose } = await openRoom(plan);
  const records = [];
  const guest = enter({ plan, acceptPlan: () => true, stay: ({ record }) => records.push(record) });
  for (const runs of [1, 2]) {
    await start(guest);
    await until(() => records.length === runs && host.view.agenda.run.state === 'finished');
  }
  expect(records.map(({ results }) => results)).toEqual(host.records.map(({ results }) => results));
  for (const record of records) expect((await verify(record)).isIntact).toBe(true);
  propose({ ...plan, include: ['sbp > 120'] });
  expect((await guest.ended).message).toMatch(/not the approved one.*include/);
});
